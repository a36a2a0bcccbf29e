package dev.tallygate.reconciler.anomaly;

import java.util.Arrays;

/** How unlike the latest stretch of a series is to the most similar earlier stretch. */
final class Shape {
  /** A stretch always resembles its close neighbours, so those do not count. */
  private static final int NEAREST_LAG = 8;

  private static final int LEAST_CANDIDATES = 48;

  private final int span;

  /** By lag, the distance between the latest stretch and the one that lag before it. */
  private double[] distances = new double[16];

  Shape(int span) {
    this.span = span;
  }

  /** Takes in the newest of the values; NaN until there is enough to compare it with. */
  double distance(Ring values) {
    int lags = Math.min(values.size(), History.MEMORY - span - 1);
    if (lags > distances.length) {
      distances = Arrays.copyOf(distances, Math.min(History.MEMORY, 2 * lags));
    }
    double entering = values.ago(0);
    double leaving = values.size() > span ? values.ago(span) : 0;
    double least = Double.POSITIVE_INFINITY;
    for (int lag = Math.max(span, NEAREST_LAG); lag < lags; lag++) {
      double distance = distances[lag] + Math.abs(entering - values.ago(lag));
      if (lag + span < values.size()) {
        distance -= Math.abs(leaving - values.ago(lag + span));
      }
      distances[lag] = distance;
      if (distance < least && lag + span <= values.size()) {
        least = distance;
      }
    }
    return values.size() < 2 * span + LEAST_CANDIDATES ? Double.NaN : Math.max(0, least / span);
  }
}
