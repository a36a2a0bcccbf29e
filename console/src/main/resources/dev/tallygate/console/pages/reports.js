// The daily, weekly and monthly reports, as the node lays them out.
/** @import {Column} from "../ui/table.js" */
import { get, path } from "../api.js";
import { h } from "../ui/dom.js";
import { dayLabel, daysAgo, money, rounded, words } from "../ui/format.js";
import { live, refresh } from "../ui/live.js";
import { longTable } from "../ui/table.js";
import { card, empty, heading, hint, input, tabs } from "../ui/widgets.js";

/** @param {URLSearchParams} query */
export function reportsPage(query) {
  const date = input({
    type: "date",
    value: daysAgo(0),
    max: daysAgo(0),
    "aria-label": "A day in the period",
    change: () => refresh(),
  });
  const all = ["daily", "weekly", "monthly"].map((period) => ({
    id: period,
    label: words(period),
    view: () => live(() => get(path`/v1/reports/${period}`, { date: date.value }), report, 0),
  }));
  return h(
    "div",
    { class: "stack" },
    heading("Reports", "Who used what, and how the limits did.", date),
    tabs("reports", all, query),
  );
}

/** Where each row is a metric, the columns that do not hold amounts of it. */
const NO_AMOUNT = /^(teams|.*percent)$/;

/** @param {string} column @param {string | false | undefined} metric @param {string | undefined} value */
function figure(column, metric, value) {
  if (!value) return "";
  const isCost = column === "cost" || (metric === "cost" && !NO_AMOUNT.test(column));
  return isCost ? money(value) : rounded(value);
}

/** @param {Api.Report} found */
const report = ({ firstDay, lastDay, sections }) => [
  hint(
    firstDay === lastDay
      ? `${dayLabel(firstDay)}, UTC`
      : `${dayLabel(firstDay)} to ${dayLabel(lastDay)}, UTC`,
  ),
  sections.every(({ rows }) => rows.length === 0)
    ? h("div", { class: "card" }, empty("Nothing in this period", "Choose another day above."))
    : sections.map(({ title, columns, rows }) =>
        card(
          title,
          longTable(
            rows,
            columns.map(
              /** @returns {Column<{cells: string[]}>} */ ({ name, numeric }, index) => [
                words(name),
                ({ cells }) =>
                  numeric
                    ? figure(name, columns[0]?.name === "metric" && cells[0], cells[index])
                    : cells[index] || (index === 0 ? "(none)" : ""),
                numeric ? "number" : index === 0 ? "wide" : undefined,
              ],
            ),
            empty("Nothing in this period"),
          ),
        ),
      ),
];
