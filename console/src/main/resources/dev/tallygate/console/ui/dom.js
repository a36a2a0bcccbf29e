// Builds elements. Strings only ever become text nodes and attribute values, never markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[] | (Leaf | Leaf[])[]} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => void)>} Attributes */

/** @param {Child[]} children */
export const nodes = (...children) =>
  children
    .flat(2)
    .flatMap((child) =>
      child instanceof Node ? [child] : child || child === 0 ? [new Text(String(child))] : [],
    );

/** An element. A function listens for the event of its name, and `--name` sets a CSS variable.
 * @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {Attributes} [attributes] @param {Child[]} children */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else if (value !== false && value !== undefined)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(...children));
  return element;
}

/** @type {Record<string, string>} */
const ICONS = {
  overview: "M4 4h6v8H4zM14 4h6v4h-6zM14 12h6v8h-6zM4 16h6v4H4z",
  teams:
    "M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7M2.5 20a6.5 6 0 0 1 13 0M16 4.5a3.5 3.5 0 0 1 0 6.3M18.5 15a6 6 0 0 1 3 5",
  policy:
    "M4 7h9M19 7h1M4 17h1M11 17h9M16 4a3 3 0 1 0 0 6 3 3 0 0 0 0-6M8 14a3 3 0 1 0 0 6 3 3 0 0 0 0-6",
  review: "M5 21V4h13l-3 4.5 3 4.5H5",
  reports: "M6 3h9l4 4v14H6zM10 12h5M10 16h5",
  good: "M5 12.5l4.5 4.5L19 7.5",
  warn: "M12 4l9.5 16h-19zM12 10v4M12 17v.1",
  bad: "M8 3h8l5 5v8l-5 5H8l-5-5V8zM8 12h8",
};

/** @param {string} name */
export function icon(name) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", ICONS[name] ?? "");
  return svg;
}

/** The API's messages start in lower case, to follow a field's name. @param {unknown} error */
export function messageOf(error) {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
}
