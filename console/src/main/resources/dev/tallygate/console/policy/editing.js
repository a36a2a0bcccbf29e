// Every change of policy goes the same way: the node checks it, its differences are shown, and
// only then is it saved with a reason.
/** @import {Options} from "../api.js" */
import { getDocument, ifPresent, send } from "../api.js";
import { dialog, withReason } from "../ui/dialog.js";
import { h, messageOf } from "../ui/dom.js";
import { exact } from "../ui/format.js";
import { longTable } from "../ui/table.js";
import { field, hint, input, toast } from "../ui/widgets.js";

/** The most differences that the API lists. */
const MOST_DIFFERENCES = 1000;

/** @param {Api.Difference[]} differences */
export const diff = (differences) =>
  h(
    "div",
    { class: "diff" },
    longTable(
      differences,
      [
        ["Setting", (row) => h("code", {}, row.path)],
        ["Before", (row) => (row.before ? h("del", {}, row.before) : "not set")],
        ["After", (row) => (row.after ? h("ins", {}, row.after) : "removed")],
      ],
      hint("No setting differs."),
    ),
    differences.length === MOST_DIFFERENCES &&
      hint(`Only the first ${exact(MOST_DIFFERENCES)} differences are listed.`),
  );

/** Resolves to whether the change was saved, and throws what the node finds wrong with it.
 * @param {string} method @param {string} route @param {Options} [options] */
export async function reviewChange(method, route, options = {}) {
  /** @param {import("../api.js").Query} query @returns {Promise<Api.Change>} */
  const call = (query) =>
    send(method, route, { ...options, query: { ...options.query, ...query } });
  const trial = await call({ dryRun: true });
  if (trial.changed === 0) {
    toast("plain", "Nothing differs from the policy in force.");
    return true;
  }
  return withReason("Review the change", diff(trial.differences), {
    label: "Save",
    danger: method === "DELETE",
    run: async (reason) => `Saved. Version ${(await call({ reason })).version} is in force.`,
  });
}

/** A YAML editor with line numbers. `guard` runs an action and selects the line that its error names.
 * @param {string} text @param {boolean} [readonly] */
export function editor(text, readonly = false) {
  const area = h(
    "textarea",
    { "aria-label": "YAML", spellcheck: "false", autocapitalize: "off", wrap: "off", readonly },
    text,
  );
  const gutter = h("pre", { "aria-hidden": "true" });
  function number() {
    gutter.textContent = area.value
      .split("\n")
      .map((_, index) => index + 1)
      .join("\n");
    gutter.scrollTop = area.scrollTop;
  }
  area.addEventListener("input", number);
  area.addEventListener("scroll", () => {
    gutter.scrollTop = area.scrollTop;
  });
  number();

  /** @template T @param {() => Promise<T>} action */
  async function guard(action) {
    try {
      return await action();
    } catch (error) {
      const line = Number(/\bline (\d+)/i.exec(messageOf(error))?.[1]);
      if (line > 0) {
        const lines = area.value.split("\n");
        const end = lines.slice(0, line).join("\n").length;
        area.focus();
        area.setSelectionRange(end - (lines[line - 1]?.length ?? 0), end);
        area.scrollTop = ((line - 4) * area.scrollHeight) / lines.length;
      }
      throw error;
    }
  }
  return { element: h("div", { class: "editor" }, gutter, area), area, guard };
}

/** Edits one part of the policy, starting from the template if it is not set.
 * @param {string} title @param {string} route @param {string} template */
export async function editItem(title, route, template) {
  const current = await ifPresent(getDocument(route));
  const { element, area, guard } = editor(current?.text ?? template);
  dialog(title, element, {
    label: "Review change",
    run: () => guard(() => reviewChange("PUT", route, { body: area.value, etag: current?.etag })),
  });
}

/** Adds a part under a name that is asked for.
 * @param {string} title @param {string} label @param {(name: string) => string} routeOf @param {string} template */
export function addItem(title, label, routeOf, template) {
  const name = input({ required: true });
  const { element, area, guard } = editor(template);
  dialog(title, [field(label, name), element], {
    label: "Review change",
    run: () => guard(() => reviewChange("PUT", routeOf(name.value.trim()), { body: area.value })),
  });
}
