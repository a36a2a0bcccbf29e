// Amounts and times as people read them. Amounts stay decimal strings, so large ones stay exact.
import { session } from "../session.js";
import { h } from "./dom.js";

/** @typedef {string | number | undefined} Amount */

export const DAY = 86_400_000;

/** @param {Amount} value @param {Intl.NumberFormatOptions} options */
const format = (value, options) =>
  new Intl.NumberFormat("en-US", options).format(/** @type {number} */ (value || 0));

/** @param {Amount} value */
export const exact = (value) =>
  value === "unlimited" ? "Unlimited" : format(value, { maximumFractionDigits: 12 });

/** Without the decimals that add nothing at its size. @param {Amount} value */
export const rounded = (value) =>
  value === "unlimited"
    ? exact(value)
    : format(value, { maximumFractionDigits: Math.abs(Number(value)) < 1000 ? 2 : 0 });

/** @param {Amount} value */
export const compact = (value) =>
  Math.abs(Number(value ?? 0)) < 10_000
    ? format(value, { maximumFractionDigits: 2 })
    : format(value, { notation: "compact", maximumSignificantDigits: 3 });

/** @param {Amount} share */
export const percent = (share) => format(share, { style: "percent", maximumFractionDigits: 1 });

/** Cents, unless they would hide the amount. @param {Amount} value @param {Intl.NumberFormatOptions} [options] */
export function money(value, options) {
  if (value === "unlimited") return "Unlimited";
  const size = Math.abs(Number(value ?? 0));
  const digits =
    options ??
    (size > 0 && size < 0.1
      ? { maximumSignificantDigits: 2 }
      : { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  return /^[A-Z]{3}$/.test(session.currency)
    ? format(value, { style: "currency", currency: session.currency, ...digits })
    : `${format(value, digits)} ${session.currency}`.trim();
}

/** @param {string} metric @param {Amount} value */
export const amount = (metric, value) => (metric === "cost" ? money(value) : exact(value));

/** For an axis. @param {string} metric @param {Amount} value */
export function short(metric, value) {
  /** @type {Intl.NumberFormatOptions} */
  const digits = { notation: "compact", maximumSignificantDigits: 3 };
  return metric === "cost" ? money(value, digits) : format(value, digits);
}

/** @param {number} count @param {string} noun */
export const plural = (count, noun) => `${exact(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A code such as `rate_limited` as a label. @param {string} code */
export const words = (code) =>
  code.replaceAll("_", " ").replace(/^llm\b|^./, (first) => first.toUpperCase());

/** @param {Api.Texts} map */
export const pairs = (map) =>
  Object.entries(map)
    .map(([name, value]) => `${name} ${value}`)
    .join(", ");

/** @param {Api.Texts} map */
export const quantities = (map) =>
  Object.entries(map)
    .map(([metric, value]) => (metric === "cost" ? money(value) : `${exact(value)} ${metric}`))
    .join(", ");

/** Without the figures that repeat or price the others. @param {Api.Texts} all */
export function mainQuantities(all) {
  const entries = Object.entries(all).filter(
    ([metric]) => metric !== "cost" && !(all.llm_tokens && metric.startsWith("llm_tokens_")),
  );
  return quantities(Object.fromEntries(entries));
}

/** @param {number} millis */
export function span(millis) {
  const seconds = Math.max(1, Math.round(Math.abs(millis) / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  return seconds < 48 * 3600
    ? `${Math.floor(seconds / 3600)} h`
    : `${Math.floor(seconds / 86_400)} days`;
}

/** @param {string} time */
export const utc = (time) => `${new Date(time).toISOString().slice(0, 19).replace("T", " ")} UTC`;

/** @param {string} time */
export function relative(time) {
  const ahead = Date.parse(time) - Date.now();
  return ahead > 0 ? `in ${span(ahead)}` : `${span(ahead)} ago`;
}

/** A relative time, with the exact one on hover. @param {string} time */
export const when = (time) => h("time", { datetime: time, title: utc(time) }, relative(time));

/** The UTC date so many days back. @param {number} days */
export const daysAgo = (days) => new Date(Date.now() - days * DAY).toISOString().slice(0, 10);

/** @param {string} date */
export const dayLabel = (date) =>
  new Date(date).toLocaleDateString("en-US", { month: "short", day: "numeric", timeZone: "UTC" });
