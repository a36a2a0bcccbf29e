// The small pieces that pages are made of.
/** @import {Attributes, Child} from "./dom.js" */
import { queryString } from "../api.js";
import { h, icon, messageOf } from "./dom.js";
import { pairs, words } from "./format.js";

/** @typedef {"good" | "warn" | "bad" | "plain"} Tone */

const TOAST_MILLIS = 6000;

/** @param {string} section @param {import("../api.js").Query} query @param {Child[]} children */
export const link = (section, query, ...children) =>
  h("a", { href: `#/${section}${queryString(query)}` }, ...children);

/** A team's name as a link, with the user or agent meant. @param {string} team @param {Api.Texts} [subject] */
export const teamLink = (team, subject = {}) =>
  h(
    "span",
    { class: "name" },
    team ? link("teams", { team, user: subject.user }, team) : "All teams",
    pairs(subject) && h("small", {}, pairs(subject)),
  );

/** @param {Child} title @param {Child} about @param {Child[]} actions */
export const heading = (title, about, ...actions) =>
  h(
    "header",
    { class: "heading" },
    h("div", {}, h("h1", {}, title), h("p", {}, about)),
    h("div", { class: "actions" }, ...actions),
  );

/** @param {string} title @param {Child} body @param {Child[]} actions */
export const card = (title, body, ...actions) =>
  h(
    "section",
    { class: "card", "aria-label": title },
    h("header", {}, h("h2", {}, title), h("div", { class: "actions" }, ...actions)),
    body,
  );

/** @param {string} label @param {Child} value @param {Child} [note] */
export const stat = (label, value, note) =>
  h("div", { class: "stat" }, h("span", {}, label), h("b", {}, value), h("small", {}, note));

/** Each tone has a shape of its own, so that it reads without colour. @param {Tone} tone @param {string} label */
export const badge = (tone, label) =>
  h("span", { class: `badge ${tone}` }, tone !== "plain" && icon(tone), label);

/** @type {Record<string, Tone>} */
const TONES = {
  clean: "good",
  consumed: "good",
  settled: "good",
  granted: "good",
  resolved: "good",
  delivered: "good",
  open: "warn",
  repaired: "warn",
  shadow_denied: "warn",
  expired: "warn",
  interrupted: "warn",
  threshold: "warn",
  forecast: "warn",
  penalty: "warn",
  anomaly: "warn",
  denied: "bad",
  stopped: "bad",
  failed: "bad",
  unrepaired: "bad",
  suspension: "bad",
  abuse: "bad",
  security: "bad",
  breaker: "bad",
  drift: "bad",
};

/** A badge for one of the API's status words. @param {string} word */
export const status = (word) => badge(TONES[word] ?? "plain", words(word));

/** @param {Tone} tone @param {Child[]} children */
export const notice = (tone, ...children) =>
  h(
    "div",
    { class: `notice ${tone}`, role: tone === "bad" && "alert" },
    tone !== "plain" && icon(tone),
    h("div", {}, ...children),
  );

/** @param {string} title @param {Child} [hint] */
export const empty = (title, hint) =>
  h("div", { class: "empty" }, h("b", {}, title), hint && h("p", {}, hint));

/** @param {Child[]} children */
export const hint = (...children) => h("p", { class: "hint" }, ...children);

/** A line with a quieter one below it. @param {Child} main @param {Child} detail */
export const twoLines = (main, detail) =>
  h("span", { class: "lines" }, main, detail && h("small", {}, detail));

/** Labelled values, without those that are empty. @param {[string, Child][]} entries */
export const facts = (entries) =>
  h(
    "dl",
    { class: "facts" },
    entries
      .filter(([, value]) => value)
      .map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );

/** @param {Tone} tone @param {string} message */
export function toast(tone, message) {
  const element = notice(tone, message);
  document.getElementById("toasts")?.replaceChildren(element);
  setTimeout(() => element.remove(), TOAST_MILLIS);
}

/** A button that is busy while its action runs, and reports its failure.
 * @param {string} label @param {() => unknown} action @param {"" | "primary" | "quiet" | "danger"} [kind] */
export function button(label, action, kind = "") {
  const element = h("button", { type: "button", class: kind }, label);
  element.addEventListener("click", async () => {
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      toast("bad", messageOf(error));
    } finally {
      element.ariaBusy = null;
    }
  });
  return element;
}

/** @param {string} label @param {HTMLElement} control @param {string} [help] */
export const field = (label, control, help) =>
  h(
    "div",
    { class: "field" },
    h("label", {}, h("span", {}, label), control),
    help && h("small", {}, help),
  );

/** @param {Attributes} [attributes] */
export const input = (attributes) =>
  h("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    maxlength: 1000,
    ...attributes,
  });

/** @param {string} label @param {[string, string][]} options values and their labels @param {string} [chosen] @param {(value: string) => void} [onChange] */
export function select(label, options, chosen, onChange) {
  const element = h(
    "select",
    { "aria-label": label },
    options.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
  element.addEventListener("change", () => onChange?.(element.value));
  return element;
}

/** @typedef {{id: string, label: string, view: (query: URLSearchParams) => Child}} Tab */

/** The tabs of a section, and the view of the one that the address names.
 * @param {string} section @param {Tab[]} all @param {URLSearchParams} query */
export function tabs(section, all, query) {
  const current = all.find((tab) => tab.id === query.get("tab")) ?? all[0];
  const links = all.map((tab) =>
    h(
      "a",
      { href: `#/${section}?tab=${tab.id}`, "aria-current": tab === current && "page" },
      tab.label,
    ),
  );
  return h(
    "div",
    { class: "stack" },
    h("nav", { class: "tabs", "aria-label": "Tabs" }, links),
    current?.view(query),
  );
}
