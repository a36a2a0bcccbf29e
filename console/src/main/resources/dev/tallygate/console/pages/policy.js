import { fileTab } from "../policy/file.js";
import { capsTab, historyTab, overridesTab } from "../policy/governance.js";
import { keysTab } from "../policy/keys.js";
import { plansTab, teamsTab } from "../policy/plans.js";
import { pricesTab } from "../policy/prices.js";
import { session } from "../session.js";
import { h } from "../ui/dom.js";
import { heading, tabs } from "../ui/widgets.js";

/** @param {URLSearchParams} query */
export const policyPage = (query) =>
  h(
    "div",
    { class: "stack" },
    heading(
      "Policy",
      session.operator
        ? "Changes are checked and shown before they are saved, and apply within a second."
        : "Your key may read the policy but not change it.",
    ),
    tabs(
      "policy",
      [
        { id: "plans", label: "Plans", view: plansTab },
        { id: "teams", label: "Teams and users", view: teamsTab },
        { id: "prices", label: "Prices", view: pricesTab },
        { id: "file", label: "File and what if", view: fileTab },
        { id: "overrides", label: "Overrides", view: overridesTab },
        { id: "caps", label: "Emergency cap", view: capsTab },
        { id: "history", label: "History", view: historyTab },
        ...(session.operator ? [{ id: "keys", label: "Keys", view: keysTab }] : []),
      ],
      query,
    ),
  );
