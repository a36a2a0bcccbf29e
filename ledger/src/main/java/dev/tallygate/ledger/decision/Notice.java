package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.policy.Adjustment;
import org.jspecify.annotations.Nullable;

/** Something that a decision makes known without changing the books. */
public sealed interface Notice {
  /** A denial, real or shadow, for the audit trail. */
  record Audit(AuditRecord entry) implements Notice {}

  /** The breaker has stopped a reservation. */
  record Trip(Alert alert, @Nullable Adjustment penalty) implements Notice {}
}
