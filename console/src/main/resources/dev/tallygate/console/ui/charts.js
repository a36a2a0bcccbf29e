// Two charts, laid out by CSS so that they fit any width.
/** @import {Child} from "./dom.js" */
import { h } from "./dom.js";
import { amount, dayLabel, daysAgo, short } from "./format.js";
import { empty } from "./widgets.js";

export const DAYS = 30;

/** The first date that the charts show. */
export const firstDay = () => daysAgo(DAYS - 1);

/** The round number at the top of an axis. @param {number} highest */
function ceiling(highest) {
  const magnitude = 10 ** Math.floor(Math.log10(highest));
  return (
    magnitude * ([1, 1.2, 1.6, 2, 3, 4, 5, 6, 8].find((step) => step * magnitude >= highest) ?? 10)
  );
}

/** A bar for each UTC day, with a mark on the days that had an anomaly.
 * @param {string} metric @param {Api.UsageRow[]} rows @param {Api.Anomaly[]} anomalies */
export function dailyChart(metric, rows, anomalies) {
  const highest = Math.max(0, ...rows.map((row) => Number(row.value)));
  if (highest === 0)
    return empty(`Nothing in the last ${DAYS} days`, "Each day with usage gets a bar here.");
  const top = ceiling(highest);
  const dates = Array.from({ length: DAYS }, (_, index) => daysAgo(DAYS - 1 - index));
  const bars = dates.map((date) => {
    const value = rows.find((row) => row.start?.startsWith(date))?.value ?? "0";
    const found = anomalies.find((anomaly) => anomaly.time.startsWith(date));
    return h(
      "li",
      { tabindex: 0, class: found && "marked", "--share": Math.max(0, Number(value) / top) },
      h("i"),
      h(
        "div",
        { class: "tip" },
        h("small", {}, dayLabel(date)),
        h("b", {}, amount(metric, value)),
        found && h("small", {}, `Anomaly: ${found.message}`),
      ),
    );
  });
  return h(
    "figure",
    { class: "chart" },
    h(
      "div",
      { class: "scale", "aria-hidden": "true" },
      [top, top / 2, 0].map((value) => h("span", {}, short(metric, value))),
    ),
    h("ol", { "aria-label": `${metric} by day` }, bars),
    h(
      "div",
      { class: "dates", "aria-hidden": "true" },
      [0, 10, 20].map((index) => h("span", {}, dayLabel(dates[index] ?? ""))),
      h("span", {}, "Today"),
    ),
    h(
      "figcaption",
      {},
      "UTC days; today is not over.",
      bars.some((bar) => bar.className) && h("span", { class: "legend" }, "Anomaly"),
    ),
  );
}

/** Rows with bars in proportion, largest first.
 * @param {{label: Child, size: number, value: string}[]} rows @param {Child} whenEmpty @param {number} [most] */
export function ranking(rows, whenEmpty, most = 6) {
  const sorted = rows.filter((row) => row.size > 0).sort((a, b) => b.size - a.size);
  const largest = sorted[0]?.size;
  if (!largest) return h("div", {}, whenEmpty);
  return h(
    "ol",
    { class: "ranking" },
    sorted
      .slice(0, most)
      .map((row) =>
        h("li", { "--share": row.size / largest }, h("span", {}, row.label), h("b", {}, row.value)),
      ),
    sorted.length > most && h("li", { class: "hint" }, `and ${sorted.length - most} more`),
  );
}
