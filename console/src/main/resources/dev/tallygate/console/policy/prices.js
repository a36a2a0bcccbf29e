// The prices in force, and the policy's own.
import { get } from "../api.js";
import { session } from "../session.js";
import { h } from "../ui/dom.js";
import { money } from "../ui/format.js";
import { live } from "../ui/live.js";
import { longTable } from "../ui/table.js";
import { badge, button, card, empty, hint, input, twoLines } from "../ui/widgets.js";
import { editItem } from "./editing.js";

const EXAMPLE =
  "# Model prices are per million tokens.\n- {model: my-model, input: 1.5, output: 6}\n";

/** @param {unknown} value */
const rate = (value) =>
  (typeof value === "string" || typeof value === "number") &&
  money(value, { minimumFractionDigits: 2, maximumFractionDigits: 12 });

/** @param {Record<string, unknown>} price */
const subject = (price) =>
  [price.model ?? price.metric]
    .flat()
    .map((name) => (typeof name === "string" ? name : JSON.stringify(name)))
    .join(", ");

/** @param {Record<string, unknown>} price */
const terms = (price) =>
  [
    price.metric && `${rate(price.price)} per ${price.per ?? "unit"}`,
    price.provider,
    price.from && `from ${String(price.from).slice(0, 10)}`,
    price.tiers && "more for long context",
  ]
    .filter(Boolean)
    .join("; ");

export function pricesTab() {
  const search = input({
    type: "search",
    placeholder: "Find a model",
    "aria-label": "Find a model",
  });
  const list = h("div");
  /** @type {Api.Prices["prices"]} */
  let prices = [];
  function filter() {
    list.replaceChildren(
      longTable(
        prices.filter(({ price }) =>
          subject(price).toLowerCase().includes(search.value.trim().toLowerCase()),
        ),
        [
          ["Model or metric", ({ price }) => twoLines(subject(price), terms(price)), "wide"],
          ["List", (row) => badge("plain", row.list), "tight"],
          ["Input", ({ price }) => rate(price.input), "number"],
          ["Cached", ({ price }) => rate(price.cache_read), "number"],
          ["Output", ({ price }) => rate(price.output), "number"],
        ],
        empty("No price matches"),
      ),
    );
    return list;
  }
  search.addEventListener("input", filter);
  return card(
    "Prices",
    [
      hint(
        "Per million tokens. The policy's own prices come first, then imported lists, then the built-in one.",
      ),
      live(
        /** @returns {Promise<Api.Prices>} */ () => get("/v1/prices"),
        (reply) => {
          prices = reply.prices;
          return filter();
        },
        0,
      ),
    ],
    search,
    session.operator &&
      button(
        "Edit own prices",
        () => editItem("The policy's own prices", "/v1/settings/prices", EXAMPLE),
        "primary",
      ),
  );
}
