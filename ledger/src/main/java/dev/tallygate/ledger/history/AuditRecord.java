package dev.tallygate.ledger.history;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import java.util.Map;

/**
 * A decision that left no ledger entry. Consumed and settled amounts are in the ledger itself.
 *
 * @param event the call, with the amounts that it asked for; for a flood of denials, one of them
 * @param granted the amounts held for it; empty unless it is about a reservation
 * @param code the denial code, or empty
 * @param limit the limit that denied it or would have, or empty
 * @param count how many like decisions this stands for: more than 1 only in a flood of denials
 */
public record AuditRecord(
    Kind kind,
    long time,
    Event event,
    Map<String, Amount> granted,
    String code,
    String limit,
    String message,
    long count) {

  /** What happened. The order is stored: add new values at the end. */
  public enum Kind {
    DENIED,
    SHADOW_DENIED,
    RESERVED,
    RELEASED,
    EXPIRED,
    STOPPED
  }
}
