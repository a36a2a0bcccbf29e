// Input that could not be counted, and the checks of Postgres against the ledger.
/** @import {Pages} from "../ui/table.js" */
import { get, path, post } from "../api.js";
import { session } from "../session.js";
import { dialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { exact, plural, when, words } from "../ui/format.js";
import { refresh } from "../ui/live.js";
import { longTable, pagedTable, pages } from "../ui/table.js";
import {
  badge,
  button,
  card,
  empty,
  facts,
  status,
  teamLink,
  toast,
  twoLines,
} from "../ui/widgets.js";

const SHOWN_BYTES = 20_000;

export const rejectedTab = () =>
  card(
    "Rejected input",
    pagedTable(
      /** @type {Pages<Api.Rejected>} */ (pages("/v1/rejected", "rejected")),
      [
        ["Team", (row) => (row.team ? teamLink(row.team) : "unknown")],
        ["Reason", (row) => twoLines(row.message, row.place), "wide"],
        ["Arrived", (row) => when(row.arrivedAt), "tight"],
        [
          "",
          (row) =>
            h(
              "span",
              { class: "actions" },
              button("View", () => view(row), "quiet"),
              button("Replay", () => replay(row.id)),
            ),
        ],
      ],
      () =>
        empty(
          "Nothing was rejected",
          "Input that cannot be counted waits here with its reason, to be replayed once the cause is mended.",
        ),
      30,
    ),
    button("Replay all", () => replay("")),
  );

/** @param {Api.Rejected} rejected */
function view({ id, place, code, message, payload }) {
  const raw = atob(payload);
  const text = new TextDecoder().decode(
    Uint8Array.from(raw.slice(0, SHOWN_BYTES), (character) => character.charCodeAt(0)),
  );
  dialog("Rejected input", [
    h(
      "div",
      { class: "record" },
      facts([
        ["Reason", message],
        ["Code", code],
        ["From", place],
        ["Id", id],
        ["Size", plural(raw.length, "byte")],
      ]),
    ),
    h("pre", {}, raw.length > SHOWN_BYTES ? `${text}…` : text),
  ]);
}

/** @param {string} id empty for all */
async function replay(id) {
  const sum = { counted: 0, duplicate: 0, refused: 0, why: "" };
  let pageToken = "";
  do {
    /** @type {Api.Replay} */
    const page = await post("/v1/rejected/replay", { id, pageToken });
    sum.counted += page.counted;
    sum.duplicate += page.duplicate;
    sum.refused += page.rejected.length;
    sum.why ||= page.rejected[0]?.message ?? "";
    pageToken = page.nextPageToken;
  } while (pageToken);
  toast(
    sum.refused > 0 ? "warn" : "good",
    `${exact(sum.counted)} counted, ${exact(sum.duplicate)} already counted, ${exact(sum.refused)} still rejected${sum.why ? `: ${sum.why}` : "."}`,
  );
  refresh();
}

export const reconciliationTab = () =>
  card(
    "Reconciliation runs",
    pagedTable(
      /** @type {Pages<Api.Run>} */ (pages("/v1/reconciliations", "runs")),
      [
        ["Run", (row) => twoLines(words(row.kind), row.error), "wide"],
        ["Status", (row) => status(row.status), "tight"],
        ["Started", (row) => when(row.startedAt), "tight"],
        ["Entries recounted", (row) => exact(row.entriesRecounted), "number"],
        ["Team days", (row) => exact(row.daysChecked), "number"],
        ["Drifted rows", (row) => exact(row.driftedRows), "number"],
        ["", (row) => row.driftedRows > 0 && button("Findings", () => findings(row.id))],
      ],
      () =>
        empty(
          "No runs yet",
          "Every night the ledger is recounted, and whatever differs from it is repaired.",
        ),
    ),
    session.operator && button("Reconcile now", reconcile, "primary"),
  );

async function reconcile() {
  /** @type {Api.Run} */
  const run = await post("/v1/reconcile", {});
  toast(
    run.status === "clean" ? "good" : "warn",
    run.error || `${plural(run.driftedRows, "row")} differed from the ledger.`,
  );
  refresh();
}

/** @param {number} id */
async function findings(id) {
  /** @type {Api.Run} */
  const run = await get(path`/v1/reconciliations/${id}`);
  dialog(
    "What differed from the ledger",
    longTable(
      run.findings,
      [
        [
          "Row",
          (row) =>
            twoLines(
              `${row.team}, ${row.metric}`,
              [row.place, row.day, row.detail].filter(Boolean).join(", "),
            ),
          "wide",
        ],
        ["Ledger", (row) => exact(row.expected), "number"],
        ["Found", (row) => exact(row.found), "number"],
        ["Drift", (row) => exact(row.drift), "number"],
        [
          "Status",
          (row) => (row.repaired ? badge("good", "Repaired") : badge("bad", "Not repaired")),
          "tight",
        ],
      ],
      empty("No findings"),
    ),
  );
}
