// Overrides that await approval, the emergency cap, and the policy's history.
/** @import {Pages} from "../ui/table.js" */
import { get, ifPresent, path, post, send } from "../api.js";
import { session } from "../session.js";
import { dialog, withReason } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { amount, pairs, when } from "../ui/format.js";
import { live } from "../ui/live.js";
import { PAGE_SIZE, pagedTable, pages, table } from "../ui/table.js";
import {
  badge,
  button,
  card,
  empty,
  field,
  hint,
  input,
  select,
  teamLink,
  twoLines,
} from "../ui/widgets.js";
import { diff, reviewChange } from "./editing.js";

export const overridesTab = () =>
  card(
    "Overrides",
    pagedTable(
      /** @type {Pages<Api.Adjustment>} */ (
        pages("/v1/adjustments", "adjustments", { kind: "override" }, "after")
      ),
      [
        ["Team", (row) => teamLink(row.team, row.where)],
        [
          "Request",
          (row) => twoLines(`${row.limit || "All limits"} ×${row.factor}`, row.reason),
          "wide",
        ],
        [
          "Status",
          (row) => (row.pending ? badge("warn", "Awaiting approval") : badge("good", "In force")),
          "tight",
        ],
        ["Ends", (row) => row.until && when(row.until), "tight"],
        [
          "",
          (row) =>
            session.operator &&
            h(
              "span",
              { class: "actions" },
              row.pending && button("Approve", () => approve(row)),
              button(row.pending ? "Decline" : "End", () => end(row), "quiet"),
            ),
        ],
      ],
      () =>
        empty(
          "No overrides",
          "A team can ask for higher limits for a few hours, from its page or through the API.",
        ),
    ),
  );

/** @param {Api.Adjustment} override */
const describe = ({ team, where, limit, factor, reason }) =>
  twoLines(
    `${[team, pairs(where)].filter(Boolean).join(", ")}: ${limit || "all limits"} ×${factor}`,
    reason,
  );

/** @param {Api.Adjustment} override */
const approve = (override) =>
  withReason("Approve the override", describe(override), {
    label: "Approve",
    run: (reason) =>
      post(path`/v1/overrides/${override.id}/approve`, { reason }).then(
        () => "The override is in force.",
      ),
  });

/** @param {Api.Adjustment} override */
function end(override) {
  const label = override.pending ? "Decline" : "End";
  return withReason(`${label} the override`, describe(override), {
    label,
    danger: true,
    run: (reason) =>
      send("DELETE", path`/v1/adjustments/${override.id}`, { query: { reason } }).then(
        () => "The override is gone.",
      ),
  });
}

export function capsTab() {
  /** @returns {Promise<Record<string, {max: string | number, window?: string}> | undefined>} */
  const load = () => ifPresent(get("/v1/settings/caps"));
  return card(
    "Emergency cap",
    [
      hint("A cap holds every team to one maximum, whatever its plan, unlimited ones included."),
      live(load, (caps) =>
        table(
          Object.entries(caps ?? {}),
          [
            ["Metric", ([metric]) => h("code", {}, metric)],
            ["Window", ([, cap]) => cap.window ?? "that of each limit", "wide"],
            ["Maximum", ([metric, cap]) => amount(metric, cap.max), "number"],
            [
              "",
              ([metric]) =>
                session.operator &&
                button("Lift", () => reviewChange("DELETE", path`/v1/caps/${metric}`)),
            ],
          ],
          empty("No cap is in force"),
        ),
      ),
    ],
    session.operator && button("Set a cap", setCap, "danger"),
  );
}

function setCap() {
  const metric = input({ value: "cost", required: true });
  const max = input({ required: true, inputmode: "decimal" });
  const period = select(
    "Window",
    [
      ["minute", "Minute"],
      ["hour", "Hour"],
      ["day", "Day"],
      ["month", "Month"],
      ["none", "None, for levels and slots"],
    ],
    "day",
  );
  dialog(
    "Set an emergency cap",
    [field("Metric", metric), field("Maximum for each team", max), field("Window", period)],
    {
      label: "Review change",
      run: () =>
        reviewChange("PUT", path`/v1/caps/${metric.value.trim()}`, {
          body: JSON.stringify({ max: max.value.trim(), window: period.value }),
        }),
    },
  );
}

export const historyTab = () =>
  card(
    "History",
    pagedTable(
      async (before) => {
        /** @type {{versions: Api.Version[]}} */
        const { versions } = await get("/v1/policy/history", { before, pageSize: PAGE_SIZE + 1 });
        const rows = versions
          .slice(0, PAGE_SIZE)
          .map((each, index) => ({ ...each, current: !before && index === 0 }));
        return /** @type {[typeof rows, string]} */ ([
          rows,
          versions.length > PAGE_SIZE ? String(rows.at(-1)?.version) : "",
        ]);
      },
      [
        ["Version", (row) => h("b", {}, row.version), "tight"],
        ["Change", (row) => twoLines(row.summary, row.reason), "wide"],
        ["By", (row) => row.actor],
        ["When", (row) => when(row.time), "tight"],
        [
          "",
          (row) =>
            h(
              "span",
              { class: "actions" },
              button("Differences", () => showVersion(row.version), "quiet"),
              row.current
                ? badge("good", "In force")
                : session.operator &&
                    button("Roll back", () =>
                      reviewChange("POST", "/v1/policy/rollback", {
                        query: { version: row.version },
                      }),
                    ),
            ),
        ],
      ],
      () => empty("No changes yet", "Each change is kept with who made it, when and why."),
    ),
  );

/** @param {number} number */
async function showVersion(number) {
  /** @type {Api.Version} */
  const version = await get(path`/v1/policy/history/${number}`);
  dialog(`Version ${number}`, diff(version.differences));
}
