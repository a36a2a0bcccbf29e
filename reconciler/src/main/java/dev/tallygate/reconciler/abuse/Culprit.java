package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.List;
import java.util.Map;

/** The narrowest part of a team that a call can be pinned on; with no attribute, the whole team. */
record Culprit(String team, String attribute, String value) {
  static Culprit of(Event event, List<String> by) {
    for (String attribute : by) {
      String value = event.attribute(attribute);
      if (value != null) {
        return new Culprit(event.team(), attribute, value);
      }
    }
    return new Culprit(event.team(), "", "");
  }

  boolean isTeam() {
    return attribute.isEmpty();
  }

  Map<String, String> where() {
    return isTeam() ? Map.of() : Map.of(attribute, value);
  }

  /** The subject of a sentence. */
  String name() {
    return isTeam()
        ? "Team " + Refusal.quote(team)
        : "In team " + Refusal.quote(team) + ", " + attribute + " " + Refusal.quote(value);
  }
}
