// Anomalies, the suspensions that they led to, appeals against those, and alerts.
/** @import {Pages} from "../ui/table.js" */
import { path, post } from "../api.js";
import { suspensions } from "../queries.js";
import { session } from "../session.js";
import { withReason } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { when, words } from "../ui/format.js";
import { PAGE_SIZE, pagedTable, pages } from "../ui/table.js";
import { button, card, empty, link, select, status, teamLink, twoLines } from "../ui/widgets.js";

/** A choice of status that goes into the address. @param {string} tab @param {string} chosen @param {string[]} all */
const statusChoice = (tab, chosen, all) =>
  select(
    "Status",
    all.map((each) => [each, words(each)]),
    chosen,
    (value) => {
      location.hash = `/review?tab=${tab}&status=${value}`;
    },
  );

/** @param {{resolvedBy: string, note: string}} row */
const resolution = ({ resolvedBy, note }) =>
  resolvedBy && `Resolved by ${resolvedBy}${note && `: ${note}`}`;

/** @param {URLSearchParams} query */
export function anomaliesTab(query) {
  const wanted = query.get("status") ?? "open";
  return card(
    "Anomalies",
    pagedTable(
      /** @type {Pages<Api.Anomaly>} */ (pages("/v1/anomalies", "anomalies", { status: wanted })),
      [
        ["Team", (row) => teamLink(row.team, row.subject)],
        ["Finding", (row) => twoLines(row.message, resolution(row) || words(row.pattern)), "wide"],
        ["Score", (row) => Number(row.score).toFixed(2), "number"],
        ["When", (row) => when(row.time), "tight"],
        [
          "",
          (row) =>
            session.operator &&
            row.status === "open" &&
            button("Resolve", () =>
              withReason(
                "Resolve the anomaly",
                `${row.message} Resolving it lifts no suspension.`,
                {
                  label: "Resolve",
                  run: (note) =>
                    post(path`/v1/anomalies/${row.id}/resolve`, { note }).then(
                      () => "The anomaly is resolved.",
                    ),
                },
              ),
            ),
        ],
      ],
      () =>
        empty(
          `No ${wanted} anomalies`,
          "Loops and floods are found within seconds, unusual hours by the nightly run.",
        ),
    ),
    statusChoice("anomalies", wanted, ["open", "resolved"]),
  );
}

export const suspensionsTab = () =>
  card(
    "Suspensions and penalties",
    pagedTable(
      async (token) => {
        const all = (await suspensions({})).suspensions;
        const end = Number(token) + PAGE_SIZE;
        return /** @type {[Api.Suspension[], string]} */ ([
          all.slice(Number(token), end),
          end < all.length ? String(end) : "",
        ]);
      },
      [
        ["Team", (row) => teamLink(row.team, row.subject)],
        [
          "Kind",
          (row) => twoLines(status(row.kind), row.kind === "penalty" && `limits ×${row.factor}`),
          "tight",
        ],
        ["Reason", (row) => row.reason, "wide"],
        ["Ends", (row) => (row.until ? when(row.until) : "when lifted"), "tight"],
        [
          "",
          (row) =>
            session.operator &&
            button("Lift", () =>
              withReason(`Lift the ${row.kind}`, row.reason, {
                label: "Lift",
                run: (reason) =>
                  post(path`/v1/suspensions/${row.id}/lift`, { reason }).then(
                    () => `The ${row.kind} is lifted.`,
                  ),
              }),
            ),
        ],
      ],
      () => empty("Nobody is suspended"),
      2,
    ),
  );

/** @param {Api.Appeal} appeal @param {string} label @param {string} outcome */
const decide = (appeal, label, outcome) =>
  button(
    label,
    () =>
      withReason(
        `${label} the appeal`,
        twoLines(
          appeal.message,
          outcome === "granted" &&
            "Granting lifts the suspensions and penalties that hit this call.",
        ),
        {
          label,
          run: (note) =>
            post(path`/v1/appeals/${appeal.id}/resolve`, { outcome, note }).then(
              () => `The appeal is ${outcome}.`,
            ),
        },
      ),
    outcome === "granted" ? "" : "quiet",
  );

/** @param {URLSearchParams} query */
export function appealsTab(query) {
  const wanted = query.get("status") ?? "open";
  return card(
    "Appeals",
    pagedTable(
      /** @type {Pages<Api.Appeal>} */ (pages("/v1/appeals", "appeals", { status: wanted })),
      [
        ["Team", (row) => teamLink(row.team, row.user ? { user: row.user } : {})],
        ["Appeal", (row) => twoLines(row.message, resolution(row) || row.decisionReason), "wide"],
        [
          "Decision",
          (row) =>
            link(
              "review",
              { tab: "decisions", team: row.team, id: row.decisionId },
              row.decisionId,
            ),
        ],
        ["When", (row) => when(row.time), "tight"],
        [
          "",
          (row) =>
            session.operator &&
            row.status === "open" &&
            h(
              "span",
              { class: "actions" },
              decide(row, "Grant", "granted"),
              decide(row, "Refuse", "refused"),
            ),
        ],
      ],
      () => empty(`No ${wanted} appeals`, "A denied call can be appealed from its decision."),
    ),
    statusChoice("appeals", wanted, ["open", "granted", "refused"]),
  );
}

export const alertsTab = () =>
  card(
    "Alerts",
    pagedTable(
      /** @type {Pages<Api.Alert>} */ (pages("/v1/alerts", "alerts")),
      [
        ["Team", (row) => teamLink(row.team, row.subject)],
        ["Kind", (row) => status(row.kind), "tight"],
        [
          "Alert",
          (row) =>
            twoLines(
              row.message,
              row.deliveries
                .map(
                  (each) =>
                    `${each.destination}: ${each.status}${each.error && ` (${each.error})`}`,
                )
                .join("; "),
            ),
          "wide",
        ],
        ["When", (row) => when(row.time), "tight"],
      ],
      () => empty("No alerts", "A limit that fills up raises one, as do anomalies and drift."),
    ),
  );
