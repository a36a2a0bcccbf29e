package dev.tallygate.reconciler.anomaly;

/** How far a forecast usually misses. Built on quantiles, so that incidents do not widen it. */
final class Noise {
  private static final int MEMORY = 1024;
  private static final int LEAST = 7;

  /** Four fifths of a normal distribution lie within this many standard deviations. */
  private static final double FOUR_FIFTHS = 1.28;

  /** Even a series without noise is allowed a wobble of this share. */
  private static final double FLOOR = 0.002;

  private final Ring misses = new Ring(MEMORY);
  private int sinceFit;
  private double bias;
  private double spread = Double.POSITIVE_INFINITY;

  /** Learns from a miss. An idle stretch says nothing about the busy ones and is left out. */
  void add(double miss, boolean idle) {
    if (Double.isNaN(miss) || idle) {
      return;
    }
    misses.add(miss);
    sinceFit++;
    if (misses.size() >= LEAST && sinceFit > misses.size() / 20) {
      fit();
    }
  }

  /** The usual miss, which steady growth keeps above zero. */
  double bias() {
    return bias;
  }

  /** The standard deviation of a miss; infinite until some are known. */
  double spread() {
    return spread;
  }

  /** The size of a miss in standard deviations. */
  double deviations(double miss, double leastSpread) {
    return Double.isNaN(miss) ? 0 : Math.abs(miss - bias) / Math.max(spread, leastSpread);
  }

  private void fit() {
    sinceFit = 0;
    bias = misses.median();
    Ring distances = new Ring(misses.size());
    for (int age = 0; age < misses.size(); age++) {
      distances.add(Math.abs(misses.ago(age) - bias));
    }
    spread = Math.max(FLOOR, distances.sorted()[misses.size() * 4 / 5] / FOUR_FIFTHS);
  }
}
