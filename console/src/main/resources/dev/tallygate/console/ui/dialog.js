// Modal dialogs.
/** @import {Child} from "./dom.js" */
import { h, messageOf } from "./dom.js";
import { refresh } from "./live.js";
import { button, field, input, notice, toast } from "./widgets.js";

/** @typedef {{label: string, danger?: boolean, run: () => Promise<boolean | undefined>}} Action */

/** Opens a dialog, and resolves once it closes: to true if its action went through.
 * An action that throws or returns false leaves it open, with all that was typed.
 * @param {string} title @param {Child} body @param {Action} [action] @returns {Promise<boolean>} */
export function dialog(title, body, action) {
  const problem = h("div", { class: "problem" });
  const submit =
    action && h("button", { class: action.danger ? "danger" : "primary" }, action.label);
  const form = h(
    "form",
    { class: "stack" },
    h("h2", {}, title),
    body,
    problem,
    h(
      "footer",
      { class: "actions" },
      button(action ? "Cancel" : "Close", () => element.close()),
      submit,
    ),
  );
  /** @type {HTMLDialogElement} */
  const element = h("dialog", { "aria-label": title }, form);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (!action || !submit || submit.ariaBusy) return;
    submit.ariaBusy = "true";
    problem.replaceChildren();
    try {
      if ((await action.run()) !== false) element.close("done");
    } catch (error) {
      problem.replaceChildren(notice("bad", messageOf(error)));
    } finally {
      submit.ariaBusy = null;
    }
  });
  document.body.append(element);
  element.showModal();
  return new Promise((resolve) =>
    element.addEventListener("close", () => {
      element.remove();
      resolve(element.returnValue === "done");
    }),
  );
}

/** Asks why, runs the action, shows what it returns, and refreshes the page.
 * @param {string} title @param {Child} about
 * @param {{label: string, danger?: boolean, required?: boolean, run: (reason: string) => Promise<string>}} action */
export function withReason(title, about, { label, danger, required, run }) {
  const reason = input({ required, autofocus: true });
  return dialog(
    title,
    [
      h("div", { class: "stack" }, about),
      field("Reason", reason, "Kept on record with your key's name."),
    ],
    {
      label,
      danger,
      async run() {
        toast("good", await run(reason.value.trim()));
        refresh();
        return true;
      },
    },
  );
}
