package dev.tallygate.reconciler.feed;

import java.util.List;
import java.util.stream.IntStream;

/** A place in a topic: for each partition, the offset of the next record. */
public record Offsets(List<Long> next) {
  public long of(int partition) {
    return next.get(partition);
  }

  /** How many offsets lie between here and there. */
  public long behind(Offsets end) {
    return IntStream.range(0, next.size())
        .mapToLong(partition -> Math.max(0, end.of(partition) - of(partition)))
        .sum();
  }

  public boolean reached(Offsets end) {
    return behind(end) == 0;
  }
}
