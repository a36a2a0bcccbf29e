package dev.tallygate.ledger.access;

import dev.tallygate.ledger.refusal.Refusal;

/** How urgent a call says it is, lowest first. */
public enum Priority {
  LOW,
  NORMAL,
  HIGH,
  CRITICAL;

  /** Reads a priority as users write it; empty means normal. */
  public static Priority parse(String text) {
    if (text.isEmpty()) {
      return NORMAL;
    }
    for (Priority priority : values()) {
      if (priority.name().equalsIgnoreCase(text)) {
        return priority;
      }
    }
    throw Refusal.invalid(
        "invalid_field",
        "priority: " + Refusal.quote(text) + " is not low, normal, high or critical");
  }
}
