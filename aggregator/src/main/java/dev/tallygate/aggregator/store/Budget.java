package dev.tallygate.aggregator.store;

/**
 * What one partition may keep in memory beside its unwritten changes.
 *
 * @param accounts how many unchanged accounts, and half as many days of totals
 * @param filterWords the size of its {@link ReceiptFilter}
 */
public record Budget(int accounts, int filterWords) {
  /** An account with a handful of metrics takes about this much heap. */
  private static final long BYTES_PER_ACCOUNT = 4_096;

  private static final int MAX_ACCOUNTS = 1_000_000;

  /** 16 MiB, which is allocated whether or not it is needed. */
  private static final int MAX_FILTER_WORDS = 1 << 21;

  /** An equal share of a heap of this many bytes. */
  public static Budget of(long heap, int partitions) {
    long share = heap / partitions;
    return new Budget(
        (int) Math.min(MAX_ACCOUNTS, share / 6 / BYTES_PER_ACCOUNT),
        (int) Math.min(MAX_FILTER_WORDS, share / 16 / Long.BYTES));
  }
}
