package dev.tallygate.reconciler.anomaly;

import java.util.List;
import java.util.function.LongToDoubleFunction;

/** One way to predict a series, with its noise over one point and over short stretches. */
final class Forecast {
  /** Lengths of stretch. A shift too small to see in one point stands out in a mean of many. */
  static final List<Integer> SPANS = List.of(1, 4, 16);

  static final int LONGEST = 16;

  private final History history;
  private final LongToDoubleFunction predictor;
  private final Ring misses = new Ring(LONGEST);
  private final List<Noise> noises = SPANS.stream().map(span -> new Noise()).toList();
  private int idlePoints;

  /** The latest prediction, which is asked for many times before the history changes. */
  private double prediction = Double.NaN;

  private long predictedFor;
  private long predictedFrom = -1;

  Forecast(History history, LongToDoubleFunction predictor) {
    this.history = history;
    this.predictor = predictor;
  }

  /** The prediction as it stands, or NaN where there is none. */
  double predict(long time) {
    if (time != predictedFor || history.added() != predictedFrom) {
      prediction = predictor.applyAsDouble(time);
      predictedFor = time;
      predictedFrom = history.added();
    }
    return prediction;
  }

  /** The value that lies {@code deviations} above the prediction, growth allowed for. */
  double above(long time, double deviations) {
    Noise noise = noises.get(0);
    double margin = deviations == 0 ? 0 : deviations * noise.spread();
    return history.unlog(history.log(predict(time)) + noise.bias() + margin);
  }

  /** Compares a new point with the prediction. */
  void see(long time, double value) {
    double predicted = predict(time);
    misses.add(history.log(value) - history.log(predicted));
    idlePoints = value == 0 ? Math.min(LONGEST, idlePoints + 1) : 0;
  }

  /** The mean miss of the latest {@code span} points. */
  double miss(int span) {
    return misses.mean(span);
  }

  /** How noisy this forecast is over {@code span} points; infinite if it cannot tell just now. */
  double spread(int span) {
    return Double.isNaN(miss(span)) ? Double.POSITIVE_INFINITY : noise(span).spread();
  }

  double usualSpread() {
    return noise(1).spread();
  }

  double deviations(int span, double leastSpread) {
    return idle(span) ? 0 : noise(span).deviations(miss(span), leastSpread);
  }

  /** Counts the point last seen as part of the past. */
  void learn() {
    for (int span : SPANS) {
      noise(span).add(miss(span), idle(span));
    }
  }

  private boolean idle(int span) {
    return idlePoints >= span && (miss(span) == 0 || history.sparse());
  }

  private Noise noise(int span) {
    return noises.get(SPANS.indexOf(span));
  }
}
