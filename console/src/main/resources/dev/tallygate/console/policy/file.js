// The whole policy file, and what a draft of it would have done to the past.
import { getDocument, post } from "../api.js";
import { session } from "../session.js";
import { h, messageOf, nodes } from "../ui/dom.js";
import { exact, percent, utc } from "../ui/format.js";
import { live, refresh } from "../ui/live.js";
import { longTable } from "../ui/table.js";
import {
  button,
  card,
  empty,
  hint,
  notice,
  select,
  stat,
  teamLink,
  twoLines,
} from "../ui/widgets.js";
import { editor, reviewChange } from "./editing.js";

/** Stands in for an empty policy, and as comments means the same. */
const BEGINNING = `# There is no policy yet, so every call is allowed. For example:
#
# default_plan: free
# plans:
#   free:
#     limits:
#       tokens-month: {metric: llm_tokens, max: 100000, window: month}
`;

/** Unsaved text, which outlives a visit to another page. @type {{text: string, etag: string} | undefined} */
let draft;

addEventListener("beforeunload", (event) => draft && event.preventDefault());

export function fileTab() {
  const outcome = h("div", { class: "stack problem" });
  const view = live(
    async () => draft ?? getDocument("/v1/policy"),
    ({ text, etag }) => {
      const { element, area, guard } = editor(
        text.trim() === "{}" ? BEGINNING : text,
        !session.operator,
      );
      area.addEventListener("input", () => {
        draft = { text: area.value, etag };
      });
      const days = select(
        "Days to replay",
        [
          ["1", "1 day"],
          ["7", "7 days"],
          ["30", "30 days"],
          ["90", "90 days"],
        ],
        "30",
      );

      /** @param {() => Promise<import("../ui/dom.js").Child>} action */
      const showing = (action) => async () => {
        outcome.replaceChildren();
        outcome.replaceChildren(
          ...nodes(await guard(action).catch((error) => notice("bad", messageOf(error)))),
        );
        outcome.scrollIntoView({ block: "nearest" });
      };
      const discard = () => {
        draft = undefined;
        outcome.replaceChildren();
        refresh(view);
      };
      const simulate = showing(async () =>
        simulation(
          await post("/v1/policy/simulate", { document: area.value, days: Number(days.value) }),
        ),
      );
      const save = showing(async () => {
        if (await reviewChange("PUT", "/v1/policy", { body: area.value, etag })) discard();
        return null;
      });
      return [
        element,
        session.operator &&
          h(
            "div",
            { class: "toolbar" },
            h("div", { class: "actions" }, button("What if?", simulate), days),
            h(
              "div",
              { class: "actions" },
              button("Discard draft", discard, "quiet"),
              button("Review change", save, "primary"),
            ),
          ),
      ];
    },
    0,
  );
  return [
    card("Policy file", [
      hint(
        "“What if?” replays the ledger under your draft with the real rules, and changes nothing.",
      ),
      view,
    ]),
    outcome,
  ];
}

/** @param {Api.Simulation} result */
function simulation(result) {
  const rows = result.teams.flatMap((team) =>
    team.limits.map((limit) => ({ ...limit, team: team.team, calls: team.calls })),
  );
  return card(
    "What would have happened",
    h(
      "div",
      { class: "stack" },
      h(
        "div",
        { class: "stats" },
        stat("Calls replayed", exact(result.calls), `since ${utc(result.from).slice(0, 10)}`),
        stat(
          "Would be refused",
          exact(result.refused),
          result.calls > 0 && percent(result.refused / result.calls),
        ),
        stat("Teams affected", exact(result.teamsRefused), `of ${exact(result.teamsSeen)}`),
      ),
      longTable(
        rows,
        [
          ["Team", (row) => teamLink(row.team)],
          ["Limit", (row) => twoLines(row.limit || row.code, row.message), "wide"],
          ["Refused", (row) => `${exact(row.refused)} of ${exact(row.calls)}`, "number"],
          ["When", (row) => twoLines(utc(row.first), `to ${utc(row.last)}`), "tight"],
        ],
        empty("No call would have been refused"),
      ),
      notice("plain", result.note),
    ),
  );
}
