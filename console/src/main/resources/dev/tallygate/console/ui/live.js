// Parts of a page that load their own data and keep it fresh.
/** @import {Child} from "./dom.js" */
import { h, messageOf, nodes } from "./dom.js";
import { notice } from "./widgets.js";

const CONTROLS = "a, button, summary, [tabindex]";

/** @type {WeakMap<Element, () => Promise<void>>} */
const refreshers = new WeakMap();

/** Loads the live parts within an element again; by default, all that are shown. @param {ParentNode} [within] */
export function refresh(within = document) {
  for (const element of [within, ...within.querySelectorAll(".live")]) {
    if (element instanceof Element) refreshers.get(element)?.();
  }
}

/** Whether new content would take a click or a selection away from the reader. @param {Element} element */
function inUse(element) {
  const selection = getSelection();
  return (
    element.matches(":active") ||
    (selection?.isCollapsed === false && element.contains(selection.anchorNode))
  );
}

/** Replaces the content, and keeps the focus and what is unfolded. @param {Element} element @param {Node[]} content */
function redraw(element, content) {
  /** @returns {HTMLElement[]} */
  const controls = () => [
    .../** @type {NodeListOf<HTMLElement>} */ (element.querySelectorAll(CONTROLS)),
  ];
  const unfolded = new Set(
    [...element.querySelectorAll("details")]
      .filter((each) => each.open)
      .map((each) => each.dataset.key),
  );
  const focused = controls().indexOf(/** @type {HTMLElement} */ (document.activeElement));
  const focusedText = document.activeElement?.textContent;
  element.replaceChildren(...content);
  for (const details of element.querySelectorAll("details"))
    details.open = unfolded.has(details.dataset.key);
  const successor = controls()[focused];
  if (successor?.textContent === focusedText) successor?.focus({ preventScroll: true });
}

/** Shows what `load` gives, and loads it again every so many seconds while it is on screen.
 * @template T @param {() => Promise<T>} load @param {(data: T) => Child} render @param {number} [seconds] 0 for never */
export function live(load, render, seconds = 5) {
  const content = h(
    "div",
    { class: "stack" },
    h("div", { class: "loading", "aria-label": "Loading", role: "status" }),
  );
  const problem = h("div", { class: "problem" });
  const element = h("div", { class: "live" }, problem, content);
  let latest = 0;
  let timer = 0;

  /** @param {boolean} asked by the reader rather than by the timer */
  async function update(asked) {
    clearTimeout(timer);
    const turn = ++latest;
    try {
      if (asked || !document.hidden) {
        const data = await load();
        if (turn !== latest) return;
        if (asked || !inUse(element)) redraw(content, nodes(render(data)));
        problem.replaceChildren();
      }
    } catch (error) {
      if (turn !== latest) return;
      content.querySelector(".loading")?.remove();
      if (problem.textContent !== messageOf(error))
        problem.replaceChildren(notice("bad", messageOf(error)));
    }
    if (seconds > 0) timer = setTimeout(() => element.isConnected && update(false), seconds * 1000);
  }

  refreshers.set(element, () => update(true));
  update(true);
  return element;
}
