package dev.tallygate.aggregator.format;

import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;
import org.jspecify.annotations.Nullable;

/**
 * How far the fold of a partition has come.
 *
 * @param epoch the offset of the latest marker; -1 before the first
 * @param number the last batch of that epoch that was counted; 0 before the first
 * @param sequence that of the last ledger entry
 * @param rebuild null unless the counters are being made again
 */
public record Position(long epoch, long number, long sequence, @Nullable Rebuild rebuild) {
  public static final Position START = new Position(-1, 0, 0, null);

  /**
   * How far a rebuild has come.
   *
   * @param cleared whether the old counters are gone
   * @param offset where to go on reading the ledger
   * @param sequence that of the last entry that is in the new counters
   */
  public record Rebuild(boolean cleared, long offset, long sequence) {
    public static final Rebuild START = new Rebuild(false, 0, 0);
  }

  public byte[] encode() {
    Out out = Versions.writing();
    out.number(epoch);
    out.number(number);
    out.number(sequence);
    out.flag(rebuild != null);
    if (rebuild != null) {
      out.flag(rebuild.cleared());
      out.number(rebuild.offset());
      out.number(rebuild.sequence());
    }
    return out.toBytes();
  }

  public static Position decode(byte[] bytes) {
    In in = Versions.reading(bytes);
    return new Position(
        in.number(),
        in.number(),
        in.number(),
        in.flag() ? new Rebuild(in.flag(), in.number(), in.number()) : null);
  }
}
