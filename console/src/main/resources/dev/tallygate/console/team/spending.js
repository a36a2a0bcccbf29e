// A team's last 30 days: by day, and by what the money went on.
/** @import {Who} from "../pages/team.js" */
import { ApiError, post } from "../api.js";
import { anomalies, totalsBy, usage } from "../queries.js";
import { dailyChart, ranking } from "../ui/charts.js";
import { h } from "../ui/dom.js";
import { money } from "../ui/format.js";
import { live, refresh } from "../ui/live.js";
import { card, empty, hint, link, select } from "../ui/widgets.js";

const INPUT = "llm_tokens_input";
const PARTS_OF_INPUT = ["llm_tokens_cache_read", "llm_tokens_cache_write"];
const NOT_PRICED_APART = ["cost", "llm_tokens", "llm_tokens_reasoning"];
const MOST_ESTIMATES = 40;

/** Small enough to stay below any long-context tier. */
const SAMPLE = 1000;

/** @param {Who} who */
export function charts(who) {
  /** @param {() => Promise<string>} metric */
  const chart = (metric) =>
    live(
      async () => {
        const name = await metric();
        const [rows, found] = await Promise.all([
          usage({ ...who, metric: name }),
          anomalies({ team: who.team, pageSize: 1000 }),
        ]);
        const marked = found.anomalies.filter(
          (each) =>
            (name === "cost" || !each.metric || each.metric === name || each.metric === "cost") &&
            (!who.user || !each.subject.user || each.subject.user === who.user),
        );
        return { name, rows, marked };
      },
      ({ name, rows, marked }) => dailyChart(name, rows, marked),
      10,
    );

  const choice = select("Metric", [], "", () => refresh(chosen));
  choice.hidden = true;
  const chosen = chart(async () => {
    if (!choice.value) {
      const names = [...(await totalsBy("metric", who)).keys()].filter((name) => name !== "cost");
      choice.replaceChildren(
        ...names.map((name) => h("option", { value: name, selected: name === "llm_tokens" }, name)),
      );
      choice.hidden = names.length === 0;
    }
    return choice.value || "requests";
  });
  return h(
    "div",
    { class: "columns" },
    card(
      "Spend, last 30 days",
      chart(async () => "cost"),
    ),
    card("Usage, last 30 days", chosen, choice),
  );
}

/** @param {Who} who */
export function costs(who) {
  /** @param {Map<string, string | number>} totals @param {(name: string) => import("../ui/dom.js").Child} label */
  const bars = (totals, label) =>
    ranking(
      [...totals].map(([name, cost]) => ({
        label: name ? label(name) : "(none)",
        size: Number(cost),
        value: money(cost),
      })),
      empty("No cost yet"),
    );
  const cost = { ...who, metric: "cost" };
  return h(
    "div",
    { class: who.user ? "columns" : "columns three" },
    card(
      "Cost by model",
      live(
        () => totalsBy("model", cost),
        (totals) => bars(totals, String),
        15,
      ),
    ),
    !who.user &&
      card(
        "Cost by user",
        live(
          () => totalsBy("user", cost),
          (totals) => bars(totals, (user) => link("teams", { team: who.team, user }, user)),
          15,
        ),
      ),
    card(
      "Cost by metric",
      live(
        () => costByMetric(who),
        ({ totals, partial }) => [
          bars(totals, String),
          totals.size > 0 &&
            hint(
              `Estimated at today's prices${partial ? `, for the ${MOST_ESTIMATES} largest uses` : ""}.`,
            ),
        ],
        60,
      ),
    ),
  );
}

/** The ledger keeps one cost for each event, so its split by metric is priced afresh. @param {Who} who */
async function costByMetric(who) {
  const rows = await usage({ ...who, groupBy: "metric,model", window: "total" });
  const uses = rows
    .filter(
      (row) => row.unitHours === undefined && !NOT_PRICED_APART.includes(row.group.metric ?? ""),
    )
    .map(({ group: { metric = "", model = "" }, value }) => {
      const cached = rows.filter(
        (row) =>
          metric === INPUT &&
          (row.group.model ?? "") === model &&
          PARTS_OF_INPUT.includes(row.group.metric ?? ""),
      );
      return {
        metric,
        model,
        quantity: cached.reduce((rest, row) => rest - Number(row.value), Number(value)),
      };
    })
    .sort((a, b) => b.quantity - a.quantity);
  /** @type {Map<string, number>} */
  const totals = new Map();
  await Promise.all(
    uses.slice(0, MOST_ESTIMATES).map(async ({ metric, model, quantity }) => {
      const quantities = {
        [metric]: SAMPLE,
        ...(PARTS_OF_INPUT.includes(metric) && { [INPUT]: SAMPLE }),
      };
      /** @type {{cost: string}} */
      const { cost } = await post("/v1/estimate", {
        quantities,
        dimensions: model ? { model } : {},
      }).catch(unpriceable);
      if (Number(cost) > 0)
        totals.set(metric, (totals.get(metric) ?? 0) + (Number(cost) * quantity) / SAMPLE);
    }),
  );
  return { totals, partial: uses.length > MOST_ESTIMATES };
}

/** A metric that is derived, switched off or no longer declared has no price of its own. @param {unknown} error */
function unpriceable(error) {
  if (error instanceof ApiError && error.status === 400) return { cost: "0" };
  throw error;
}
