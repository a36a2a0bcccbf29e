package dev.tallygate.reconciler.anomaly;

/** The highest values of one measure, kept by block so that an incident counts about once. */
final class Peaks {
  private static final int BLOCK = 12;

  private final Ring peaks = new Ring(History.MEMORY / BLOCK);
  private double blockPeak = Double.NEGATIVE_INFINITY;
  private int inBlock;
  private double highest = Double.NEGATIVE_INFINITY;
  private double mean;
  private int count;

  /** The peaks in order; empty until they are asked for. */
  private double[] sorted = {};

  /**
   * How far a value lies above all those remembered, as a share of the distance from their mean to
   * their highest; zero unless it is a record.
   */
  double excess(double value) {
    double reach = highest - mean + 1e-6 * Math.abs(highest) + Double.MIN_NORMAL;
    return count >= BLOCK && value > highest ? (value - highest) / reach : 0;
  }

  /** The peak that {@code rank} others exceed, or the lowest where there are too few. */
  double peak(int rank) {
    if (sorted.length == 0) {
      sorted = peaks.sorted();
    }
    return sorted.length == 0 ? highest : sorted[Math.max(0, sorted.length - 1 - rank)];
  }

  int count() {
    return count;
  }

  void add(double value) {
    if (Double.isNaN(value)) {
      return;
    }
    count = Math.min(History.MEMORY, count + 1);
    mean += (value - mean) / count;
    highest = Math.max(highest, value);
    blockPeak = Math.max(blockPeak, value);
    if (++inBlock == BLOCK) {
      peaks.add(blockPeak);
      sorted = new double[0];
      inBlock = 0;
      blockPeak = Double.NEGATIVE_INFINITY;
      highest = Double.NEGATIVE_INFINITY;
      for (int age = 0; age < peaks.size(); age++) {
        highest = Math.max(highest, peaks.ago(age));
      }
    }
  }
}
