package dev.tallygate.ledger.fold;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.AuditRecord;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What applying an operation did.
 *
 * @param entries what it adds to the ledger, in order
 * @param audit what it adds to the audit trail
 */
public record Effect(Result result, List<Event> entries, @Nullable AuditRecord audit) {
  static final Effect DUPLICATE = new Effect(Result.DUPLICATE, List.of(), null);
  static final Effect CONFLICT = new Effect(Result.CONFLICT, List.of(), null);
  static final Effect APPLIED = new Effect(Result.APPLIED, List.of(), null);

  /** Whether the operation was new. */
  public enum Result {
    APPLIED,
    DUPLICATE,
    /** Its identity was already counted, with other quantities. */
    CONFLICT
  }
}
