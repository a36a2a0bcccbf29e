// What has just happened to a team, and what is about to.
/** @import {Who} from "../pages/team.js" */
import { get, ifPresent, path } from "../api.js";
import { adjustments, alerts, decisions } from "../queries.js";
import { h } from "../ui/dom.js";
import { exact, mainQuantities, money, pairs, span, when, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { table } from "../ui/table.js";
import { badge, empty, link, status, twoLines } from "../ui/widgets.js";

const RECENT = 8;

/** Ledger entries that no decision stands for. */
const REPORTED = ["event", "import", "correction", "reversal"];

/** @param {Who} who */
export function activity(who) {
  const query = { ...who, pageSize: RECENT };
  async function load() {
    /** @type {Promise<{events: Api.LedgerEvent[]}>} */
    const entries = get("/v1/usage/events", query);
    const [decided, { events }] = await Promise.all([decisions(query), entries]);
    return [
      ...decided.decisions.map((each) => ({
        ...each,
        amounts: Object.keys(each.used).length > 0 ? each.used : each.asked,
        decided: true,
      })),
      ...events
        .filter((each) => REPORTED.includes(each.origin))
        .map((each) => ({
          ...each,
          time: each.recordedAt,
          outcome: each.origin,
          amounts: each.quantities,
          reason: "",
          decided: false,
        })),
    ]
      .sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
      .slice(0, RECENT);
  }
  return live(
    load,
    (rows) =>
      table(
        rows,
        [
          ["When", (row) => when(row.time), "tight"],
          ["Outcome", (row) => status(row.outcome), "tight"],
          [
            "Id",
            (row) =>
              row.decided
                ? link("review", { tab: "decisions", team: who.team, id: row.id }, row.id)
                : row.id,
          ],
          ["User", (row) => row.user],
          [
            "Usage",
            (row) => twoLines(mainQuantities(row.amounts), row.reason || pairs(row.dimensions)),
            "wide",
          ],
          [
            "Cost",
            (row) => !row.outcome.endsWith("denied") && row.amounts.cost && money(row.amounts.cost),
            "number",
          ],
        ],
        empty("No activity in the last 30 days"),
      ),
    3,
  );
}

/** @param {Who} who */
export const recentAlerts = ({ team, user }) =>
  live(
    () => alerts({ team }),
    (reply) => {
      const found = reply.alerts
        .filter((each) => !user || !each.subject.user || each.subject.user === user)
        .slice(0, 3);
      return found.length === 0
        ? empty("No alerts")
        : h(
            "ul",
            { class: "feed" },
            found.map((each) =>
              h("li", {}, twoLines(status(each.kind), each.message), when(each.time)),
            ),
          );
    },
  );

/** When something starts or, if it has, ends. @param {string | undefined} from @param {string | undefined} until */
function next(from, until) {
  if (from && Date.parse(from) > Date.now()) return h("span", {}, "starts ", when(from));
  return h("span", {}, ...(until ? ["ends ", when(until)] : ["no end set"]));
}

/** @param {Who} who */
export function upcoming({ team, user }) {
  /** @returns {Promise<Api.WrittenTeam | undefined>} */
  const written = () => ifPresent(get(path`/v1/teams/${team}`));
  /** @param {string | undefined} named */
  const concerns = (named) => !user || !named || named === user;
  return live(
    () => Promise.all([adjustments({ team }), written()]),
    ([reply, own]) => {
      const changes = reply.adjustments
        .filter((each) => concerns(each.where.user))
        .map((each) => {
          const effect =
            each.kind === "suspension" ? "Suspension" : `${words(each.kind)} ×${each.factor}`;
          const scope = [each.limit || each.metric, pairs(each.where)].filter(Boolean).join(", ");
          const timing = each.pending
            ? badge("warn", "Pending")
            : each.everySeconds > 0
              ? h("span", {}, `every ${span(each.everySeconds * 1000)}`)
              : next(each.from, each.until);
          return h("li", {}, twoLines(scope ? `${effect}: ${scope}` : effect, each.reason), timing);
        });
      const grants = Object.values(own?.grants ?? {})
        .filter(
          (each) => concerns(each.user) && !(each.until && Date.parse(each.until) < Date.now()),
        )
        .map((each) =>
          h(
            "li",
            {},
            twoLines(
              `Grant of ${exact(each.amount)}: ${each.limit}`,
              each.every ? `every ${each.every}` : each.reason,
            ),
            next(each.from, each.until),
          ),
        );
      return changes.length + grants.length === 0
        ? empty("None planned")
        : h("ul", { class: "feed" }, [...changes, ...grants].slice(0, RECENT));
    },
  );
}
