// All teams at a glance.
import { get } from "../api.js";
import { anomalies, suspensions, usage } from "../queries.js";
import { dailyChart, ranking } from "../ui/charts.js";
import { h } from "../ui/dom.js";
import { compact, exact, money, pairs, percent, plural, when, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import {
  badge,
  card,
  empty,
  facts,
  heading,
  hint,
  link,
  notice,
  stat,
  status,
  teamLink,
  twoLines,
} from "../ui/widgets.js";

/** Offsets that a healthy pipeline can have in flight. */
const USUAL_LAG = 5000;

/** Shares one call among the parts that refresh together. */
function overviewSource() {
  /** @type {{at: number, reply: Promise<Api.Overview>} | undefined} */
  let last;
  return () => {
    if (!last || Date.now() - last.at > 1500) last = { at: Date.now(), reply: get("/v1/overview") };
    return last.reply;
  };
}

export function overviewPage() {
  const overview = overviewSource();
  const chart = () => Promise.all([usage({ metric: "cost" }), anomalies({ pageSize: 1000 })]);
  return h(
    "div",
    { class: "stack" },
    heading(
      "Overview",
      "Usage and spend of all teams, by UTC day.",
      h("span", { class: "pulse" }, "Live"),
    ),
    live(() => suspensions({}), inForce, 2),
    live(overview, figures, 2),
    h(
      "div",
      { class: "columns wide-first" },
      card(
        "Spend, last 30 days",
        live(chart, ([rows, found]) => dailyChart("cost", rows, found.anomalies), 10),
      ),
      card("Top teams today", live(overview, topTeams, 2), link("teams", {}, "All teams")),
    ),
    h(
      "div",
      { class: "columns three" },
      card(
        "Open anomalies",
        live(() => anomalies({ status: "open", pageSize: 2 }), openAnomalies, 3),
        link("review", {}, "Review"),
      ),
      card(
        "Denials today",
        live(overview, denials, 2),
        link("review", { tab: "decisions", outcome: "denied" }, "Decisions"),
      ),
      card(
        "Pipeline",
        live(overview, pipeline, 2),
        link("review", { tab: "reconciliation" }, "Runs"),
      ),
    ),
  );
}

/** @param {{suspensions: Api.Suspension[]}} reply */
function inForce(reply) {
  const [newest, ...others] = reply.suspensions.filter((each) => each.kind === "suspension");
  if (!newest) return null;
  const who = pairs(newest.subject)
    ? `${pairs(newest.subject)} of team ${newest.team}`
    : `team ${newest.team}`;
  return notice(
    "bad",
    h(
      "b",
      {},
      `Suspended: ${who}${others.length > 0 ? `, and ${exact(others.length)} more` : ""}. `,
    ),
    `${newest.reason} `,
    link("review", { tab: "suspensions" }, "Review"),
  );
}

/** @param {Api.Overview} now */
function figures(now) {
  const decided = now.allowed + now.denied;
  return [
    h(
      "div",
      { class: "stats" },
      stat("Spend today", money(now.usage.cost), `${money(now.monthUsage.cost)} this month`),
      stat(
        "Tokens today",
        compact(now.usage.llm_tokens),
        `${compact(now.monthUsage.llm_tokens)} this month`,
      ),
      stat(
        "Calls allowed today",
        exact(now.allowed),
        `${exact(now.denied)} denied${decided > 0 ? ` (${percent(now.denied / decided)})` : ""}`,
      ),
      stat("Teams active today", exact(now.activeTeams), `${compact(now.usage.requests)} requests`),
    ),
    now.unpriced.length > 0 &&
      notice(
        "warn",
        `Spend leaves out models that have no price: ${now.unpriced
          .slice(0, 5)
          .map((each) => each.model || "(none named)")
          .join(", ")}. `,
        link("policy", { tab: "prices" }, "Set prices"),
      ),
    Object.keys(now.monthUsage).length === 0 && decided === 0 && firstEvent(),
  ];
}

function firstEvent() {
  const command = [
    `curl ${new URL("../v1/consume", location.href)} -H "Authorization: Bearer $TALLYGATE_KEY" \\`,
    `  -d '{"id": "first", "team": "acme", "dimensions": {"model": "gpt-4o"},`,
    `       "quantities": {"llm_tokens_input": 4808}}'`,
  ];
  return card("Meter your first call", [
    hint("Nothing has been counted this month. Run this, and it shows up here within seconds."),
    h("pre", {}, command.join("\n")),
  ]);
}

/** @param {Api.Overview} now */
function topTeams(now) {
  const metric = ["cost", "llm_tokens"].find((name) => Number(now.usage[name]) > 0) ?? "requests";
  const rows = now.topTeams.map(({ team, usage: used }) => ({
    label: teamLink(team),
    size: Number(used[metric] ?? 0),
    value: metric === "cost" ? money(used.cost) : `${compact(used[metric])} ${metric}`,
  }));
  return ranking(rows.slice(0, 7), empty("No usage today"), 7);
}

/** @param {Api.Overview} now */
const denials = (now) =>
  ranking(
    now.denials.map(({ code, count }) => ({
      label: words(code),
      size: count,
      value: exact(count),
    })),
    empty("No denials today"),
  );

/** @param {{anomalies: Api.Anomaly[], total: number}} reply */
function openAnomalies({ anomalies: found, total }) {
  if (found.length === 0) return empty("Nothing unusual");
  return h(
    "ul",
    { class: "feed" },
    found.map((each) => h("li", {}, twoLines(teamLink(each.team), each.message), when(each.time))),
    total > found.length && h("li", { class: "hint" }, `and ${exact(total - found.length)} more`),
  );
}

/** @param {Api.Overview} now */
function pipeline({ lag, lastRun }) {
  /** @param {number} behind */
  const lagging = (behind) =>
    behind === 0
      ? badge("good", "Up to date")
      : badge(behind > USUAL_LAG ? "warn" : "good", `${plural(behind, "record")} behind`);
  return facts([
    ["Counting", lag && lagging(lag.fold)],
    ["Postgres", lag && lagging(lag.postgres)],
    ["Last reconciliation", lastRun ? status(lastRun.status) : "None yet"],
    ["Started", lastRun && when(lastRun.startedAt)],
    ["Rows that had drifted", lastRun && exact(lastRun.driftedRows)],
  ]);
}
