package dev.tallygate.aggregator.partition;

import dev.tallygate.ledger.history.LedgerEntry;
import java.util.List;

/** Reads back what one partition's fold has committed to the ledger. */
@FunctionalInterface
public interface LedgerReader {
  /** Some entries in order, and the offset after them. */
  record Page(List<LedgerEntry> entries, long next) {}

  /** Returns soon, with no entries if none has arrived yet. */
  Page read(long offset);
}
