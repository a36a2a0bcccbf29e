import { h, messageOf } from "../ui/dom.js";
import { field, hint, input, notice } from "../ui/widgets.js";

/** @param {(secret: string) => Promise<void>} enter @param {string} [why] the reason for asking again */
export function signInPage(enter, why) {
  const secret = input({
    type: "password",
    required: true,
    maxlength: 16_000,
    autocomplete: "current-password",
  });
  const problem = h("div", { class: "problem" }, why && notice("bad", why));
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    enter(secret.value.trim()).catch((error) =>
      problem.replaceChildren(notice("bad", messageOf(error))),
    );
  }
  return h(
    "main",
    { class: "sign-in" },
    h(
      "form",
      { class: "card stack", submit },
      h("img", { src: "logo.svg", alt: "" }),
      h("h1", {}, "Sign in to Tallygate"),
      field("Key", secret),
      problem,
      h("button", { class: "primary" }, "Sign in"),
      hint(
        "The operator's key is ",
        h("code", {}, "adminKey"),
        " in the node's ",
        h("code", {}, "connection.json"),
        ". A team's key shows that team alone. The key stays in this tab.",
      ),
    ),
  );
}
