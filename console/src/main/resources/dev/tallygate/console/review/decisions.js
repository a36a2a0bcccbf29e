// The audit trail, and one call looked up by its id.
/** @import {Pages} from "../ui/table.js" */
import { post, queryString } from "../api.js";
import { decisions } from "../queries.js";
import { session } from "../session.js";
import { withReason } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { exact, mainQuantities, pairs, quantities, utc, when, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { pagedTable, pages } from "../ui/table.js";
import {
  button,
  card,
  empty,
  facts,
  input,
  link,
  select,
  status,
  teamLink,
  twoLines,
} from "../ui/widgets.js";

const OUTCOMES = [
  "consumed",
  "reserved",
  "denied",
  "shadow_denied",
  "settled",
  "released",
  "expired",
  "expiry_billed",
  "stopped",
];

/** @param {URLSearchParams} query */
export function decisionsTab(query) {
  const wanted = {
    id: query.get("id") ?? "",
    team: query.get("team") ?? "",
    outcome: query.get("outcome") ?? "",
  };
  const id = input({
    type: "search",
    value: wanted.id,
    placeholder: "Decision id",
    "aria-label": "Decision id",
  });
  const team = input({
    type: "search",
    value: wanted.team,
    placeholder: "Team",
    "aria-label": "Team",
  });
  const outcome = select(
    "Outcome",
    [
      ["", "Any outcome"],
      ...OUTCOMES.map(/** @returns {[string, string]} */ (each) => [each, words(each)]),
    ],
    wanted.outcome,
  );
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    location.hash = `/review${queryString({ tab: "decisions", id: id.value.trim(), team: team.value.trim(), outcome: outcome.value })}`;
  }
  const nothing = () =>
    empty(
      "No decision matches",
      "Decisions are kept for 30 days. In a flood of denials, only some keep their id.",
    );
  return [
    h(
      "form",
      { class: "actions", submit },
      id,
      !session.team && team,
      outcome,
      h("button", { class: "primary" }, "Look up"),
    ),
    wanted.id
      ? live(
          () => decisions(wanted),
          (reply) =>
            reply.decisions.length === 0
              ? h("div", { class: "card" }, nothing())
              : reply.decisions.map(detail),
        )
      : card(
          "Decisions",
          pagedTable(
            /** @type {Pages<Api.Decision>} */ (pages("/v1/decisions", "decisions", wanted)),
            [
              [
                "Id",
                (row) =>
                  row.id
                    ? link("review", { tab: "decisions", team: row.team, id: row.id }, row.id)
                    : "none",
              ],
              ["Team", (row) => teamLink(row.team, row.user ? { user: row.user } : {})],
              [
                "Outcome",
                (row) =>
                  twoLines(status(row.outcome), row.count > 1 && `${exact(row.count)} times`),
                "tight",
              ],
              [
                "Detail",
                (row) =>
                  row.reason ||
                  mainQuantities(Object.keys(row.used).length > 0 ? row.used : row.asked),
                "wide",
              ],
              ["When", (row) => when(row.time), "tight"],
            ],
            nothing,
          ),
        ),
  ];
}

/** @param {Api.Decision} decision */
function detail(decision) {
  const { team, source, id, outcome } = decision;
  const appeal = () =>
    withReason("Appeal the decision", decision.reason, {
      label: "Send appeal",
      required: true,
      run: (message) =>
        post("/v1/appeals", { team, source, decisionId: id, message }).then(
          () => "The appeal is sent.",
        ),
    });
  return card(
    id,
    h(
      "div",
      { class: "record" },
      facts([
        ["Reason", decision.reason],
        ["Team", teamLink(team)],
        ["User", decision.user],
        ["Service", decision.service],
        ["Source", source],
        ["Time", utc(decision.time)],
        ["Asked", quantities(decision.asked)],
        ["Granted", quantities(decision.granted)],
        ["Used", quantities(decision.used)],
        ["Limit", decision.limit],
        ["Code", decision.code],
        ["Dimensions", pairs(decision.dimensions)],
        ["Like decisions", decision.count > 1 && exact(decision.count)],
        ["Policy version", String(decision.policyVersion)],
        ["Address", decision.address],
        ["User agent", decision.userAgent],
      ]),
    ),
    status(outcome),
    session.manager && ["denied", "stopped"].includes(outcome) && button("Appeal", appeal),
  );
}
