package dev.tallygate.reconciler.anomaly;

import java.time.Duration;

/** The points that a detector remembers, and what they say about a time to come. */
final class History {
  /** Points remembered: 14 days of five-minute data, or 24 weeks of hourly data. */
  static final int MEMORY = 4096;

  private static final long SAME_TIME = Duration.ofMinutes(30).toMillis();
  private static final int LEVEL_POINTS = 288;
  private static final double SMALLEST_UNIT = 1e-100;

  private final Ring times = new Ring(MEMORY);
  private final Ring values = new Ring(MEMORY);
  private long first;
  private long added;
  private int active;
  private double meanSize;
  private double level;
  private boolean counts = true;

  void add(long time, double value) {
    if (size() == 0) {
      first = time;
    }
    if (size() == MEMORY && values.ago(MEMORY - 1) != 0) {
      active--;
    }
    if (value != 0) {
      active++;
    }
    added++;
    times.add((double) time);
    values.add(value);
    counts &= value == Math.rint(value);
    meanSize += (Math.abs(value) - meanSize) / size();
    level = unlog(log(level) + (log(value) - log(level)) / Math.min(size(), LEVEL_POINTS));
  }

  int size() {
    return values.size();
  }

  /** How many points there have been, forgotten ones included. */
  long added() {
    return added;
  }

  /** How many of the points are not zero. Only those teach what usage looks like. */
  int active() {
    return active;
  }

  boolean sparse() {
    return 4 * active < size();
  }

  /** The mean size of the points that are not zero. */
  double meanActive() {
    return meanSize * size() / Math.max(1, active);
  }

  long age(long time) {
    return size() == 0 ? 0 : time - first;
  }

  Ring values() {
    return values;
  }

  /** The recent typical value, whatever the time of day. */
  double level() {
    return size() == 0 ? Double.NaN : level;
  }

  /** The median value at this time in earlier periods, or NaN with fewer than {@code least}. */
  double seasonal(long time, long period, int least, int most) {
    Ring found = new Ring(most);
    for (int back = 1; back <= most && size() > 0; back++) {
      double wanted = (double) (time - back * period);
      int age = nearest(wanted);
      if (Math.abs(times.ago(age) - wanted) <= SAME_TIME) {
        found.add(values.ago(age));
      }
    }
    return found.size() < least ? Double.NaN : found.median();
  }

  /**
   * A scale on which noise is about as large at night as at noon: logarithmic for large values and
   * linear near zero, where a ratio says little.
   */
  double log(double value) {
    return Math.copySign(Math.log1p(Math.abs(value) / unit()), value);
  }

  double unlog(double log) {
    return Math.copySign(Math.expm1(Math.abs(log)), log) * unit();
  }

  private double unit() {
    return Math.max(meanSize / 10, counts ? 1 : SMALLEST_UNIT);
  }

  private int nearest(double time) {
    int low = 0;
    int high = size() - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (times.ago(middle) > time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    boolean laterIsNearer = low > 0 && times.ago(low - 1) - time < Math.abs(time - times.ago(low));
    return laterIsNearer ? low - 1 : low;
  }
}
