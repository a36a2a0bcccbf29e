package dev.tallygate.aggregator.format;

import dev.tallygate.ledger.fold.Operation;
import java.util.List;

/** A record of {@code usage.decisions}. */
public sealed interface LogRecord {
  /**
   * Ends the epoch before it and begins one whose number is its own offset.
   *
   * @param rebuild whether the counters are to be made again from the ledger
   */
  record Marker(boolean rebuild) implements LogRecord {}

  /**
   * Operations that an owner admitted together.
   *
   * @param number 1 for the first batch of an epoch, and one more for each that follows
   * @param at the owner's clock when it decided them
   */
  record Batch(long epoch, long number, long at, List<Operation> operations) implements LogRecord {}
}
