package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.LedgerEntry;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a caller did, whether the ledger or the audit trail recorded it.
 *
 * @param count how many like calls it stands for
 */
public record Call(Step step, long time, Event event, long count) {
  private static final String SUSPENDED = "anomaly_detected";
  private static final Set<String> FAILED = Set.of("failed", "denied", "error");

  /** What became of the call. */
  public enum Step {
    /** Asked for and billed at once, or reported after the fact. */
    USED,
    DENIED,
    RESERVED,
    /** Billed at the end of a reservation. */
    SETTLED,
    /** Held and never used. */
    ABANDONED
  }

  /** Null for imports and bookkeeping, which say nothing about how callers behave. */
  public static @Nullable Call of(LedgerEntry entry) {
    Event event = entry.event();
    return switch (event.provenance().origin()) {
      case EVENT, CONSUME ->
          new Call(Step.USED, Math.min(event.time(), entry.recordedAt()), event, 1);
      case SETTLEMENT -> new Call(Step.SETTLED, entry.recordedAt(), event, 1);
      case IMPORT, EXPIRY, CORRECTION, REVERSAL -> null;
    };
  }

  /**
   * Null for what is seen elsewhere, and for a suspended caller's retries, which would renew it.
   */
  public static @Nullable Call of(AuditRecord audit) {
    Event event = audit.event();
    return switch (audit.kind()) {
      case DENIED ->
          audit.code().equals(SUSPENDED)
              ? null
              : new Call(Step.DENIED, audit.time(), event, audit.count());
      case RESERVED -> new Call(Step.RESERVED, audit.time(), event, 1);
      case RELEASED, EXPIRED ->
          new Call(Step.ABANDONED, audit.time(), event.with(audit.granted()), 1);
      case SHADOW_DENIED, STOPPED -> null;
    };
  }

  /** Whether the caller asked for something here. Each piece of work has one such step. */
  boolean asks() {
    return step == Step.USED || step == Step.DENIED || step == Step.RESERVED;
  }

  boolean billed() {
    return step == Step.USED || step == Step.SETTLED;
  }

  boolean failed() {
    Provenance.Outcome outcome = event.provenance().outcome();
    return step == Step.DENIED
        || (billed()
            && ((outcome != null && !outcome.success()) || FAILED.contains(label("status"))));
  }

  /** A dimension, or else metadata, by name; empty if it has neither. */
  String label(String name) {
    return event.dimensions().getOrDefault(name, event.metadata().getOrDefault(name, ""));
  }

  double amount(String metric) {
    return event.quantity(metric).toBigDecimal().doubleValue() * (double) count;
  }

  /** The one of these metrics that it has most of, or empty. One call may count under several. */
  String largestOf(List<String> metrics) {
    String largest = "";
    Amount most = Amount.ZERO;
    for (String metric : metrics) {
      if (event.quantity(metric).exceeds(most)) {
        largest = metric;
        most = event.quantity(metric);
      }
    }
    return largest;
  }
}
