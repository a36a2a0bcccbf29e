// Tables, which turn into stacked rows on a phone, and their paging.
/** @import {Child} from "./dom.js" */
import { get } from "../api.js";
import { h } from "./dom.js";
import { exact } from "./format.js";
import { live, refresh } from "./live.js";
import { button } from "./widgets.js";

export const PAGE_SIZE = 25;

/** A heading, the cell of a row, and how it is laid out.
 * @template T @typedef {[string, (row: T) => Child, ("number" | "wide" | "tight")?]} Column */

/** @template T @param {T[]} rows @param {Column<T>[]} columns @param {Child} whenEmpty */
export function table(rows, columns, whenEmpty) {
  if (rows.length === 0) return h("div", {}, whenEmpty);
  return h(
    "div",
    { class: "table" },
    h(
      "table",
      { class: columns.length > 3 && "stacks" },
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          columns.map(([name, , kind]) => h(name ? "th" : "td", { class: kind }, name)),
        ),
      ),
      h(
        "tbody",
        {},
        rows.map((row) =>
          h(
            "tr",
            {},
            columns.map(([name, cell, kind]) =>
              h("td", { class: name ? kind : "buttons", "data-label": name }, cell(row)),
            ),
          ),
        ),
      ),
    ),
  );
}

/** @param {string} position @param {false | (() => void)} back @param {false | (() => void)} forward */
function pager(position, back, forward) {
  /** @param {string} label @param {false | (() => void)} action */
  const step = (label, action) =>
    Object.assign(button(label, action || (() => {})), { disabled: !action });
  return (
    (back || forward) &&
    h(
      "footer",
      { class: "pager" },
      h("span", {}, position),
      step("Previous", back),
      step("Next", forward),
    )
  );
}

/** A table of rows that are all at hand, a page at a time. @template T @param {T[]} rows @param {Column<T>[]} columns @param {Child} whenEmpty */
export function longTable(rows, columns, whenEmpty) {
  const element = h("div");
  /** @param {number} start */
  function show(start) {
    const end = Math.min(start + PAGE_SIZE, rows.length);
    element.replaceChildren(
      table(rows.slice(start, end), columns, whenEmpty),
      pager(
        `${exact(start + 1)}–${exact(end)} of ${exact(rows.length)}`,
        start > 0 && (() => show(start - PAGE_SIZE)),
        end < rows.length && (() => show(end)),
      ) || "",
    );
  }
  show(0);
  return element;
}

/** A live table that the node pages. `load` gives a page's rows and the token of the next.
 * @template T @param {Pages<T>} load @param {Column<T>[]} columns @param {() => Child} whenEmpty @param {number} [seconds] */
export function pagedTable(load, columns, whenEmpty, seconds) {
  /** @type {string[]} */
  let tokens = [];
  /** @param {string[]} to */
  const go = (to) => () => {
    tokens = to;
    refresh(element);
  };
  const element = live(
    () => load(tokens.at(-1) ?? ""),
    /** @returns {Child} */ ([rows, next]) =>
      h(
        "div",
        {},
        table(rows, columns, whenEmpty()),
        pager(
          `Page ${tokens.length + 1}`,
          tokens.length > 0 && go(tokens.slice(0, -1)),
          next !== "" && go([...tokens, next]),
        ),
      ),
    seconds,
  );
  return element;
}

/** Loads the pages of one of the API's lists, whose rows are in the reply's field `name`.
 * Lists of policy page by `after` and `next`, the others by token.
 * @template T @param {string} route @param {string} name @param {import("../api.js").Query} [query] @param {"pageToken" | "after"} [by]
 * @returns {Pages<T>} */
export const pages =
  (route, name, query = {}, by = "pageToken") =>
  async (token) => {
    /** @type {Record<string, unknown>} */
    const page = await get(route, { ...query, pageSize: PAGE_SIZE, [by]: token });
    return [/** @type {T[]} */ (page[name]), String(page.nextPageToken ?? page.next ?? "")];
  };

/** @template T @typedef {(token: string) => Promise<[T[], string]>} Pages */
