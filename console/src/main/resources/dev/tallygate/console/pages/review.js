import { decisionsTab } from "../review/decisions.js";
import { alertsTab, anomaliesTab, appealsTab, suspensionsTab } from "../review/findings.js";
import { reconciliationTab, rejectedTab } from "../review/pipeline.js";
import { session } from "../session.js";
import { h } from "../ui/dom.js";
import { heading, tabs } from "../ui/widgets.js";

/** @param {URLSearchParams} query */
export const reviewPage = (query) =>
  h(
    "div",
    { class: "stack" },
    heading("Review", "What was found, what was done about it, and why."),
    tabs(
      "review",
      [
        { id: "anomalies", label: "Anomalies", view: anomaliesTab },
        { id: "suspensions", label: "Suspensions", view: suspensionsTab },
        { id: "appeals", label: "Appeals", view: appealsTab },
        { id: "alerts", label: "Alerts", view: alertsTab },
        { id: "decisions", label: "Decisions", view: decisionsTab },
        ...(session.operator
          ? [{ id: "rejected", label: "Rejected input", view: rejectedTab }]
          : []),
        ...(session.team
          ? []
          : [{ id: "reconciliation", label: "Reconciliation", view: reconciliationTab }]),
      ],
      query,
    ),
  );
