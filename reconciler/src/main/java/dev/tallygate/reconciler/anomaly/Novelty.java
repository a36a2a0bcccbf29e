package dev.tallygate.reconciler.anomaly;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * Asks whether a series is doing something that it has not done before: each of a few measures is
 * compared with its own record. Records assume no distribution, so a series that is always spiky is
 * held to its own spikes.
 */
final class Novelty {
  /** A record counts when it passes the last by this share of the measure's reach. */
  private static final double MARGIN = 0.05;

  /** A miss holds the noise of two values, the observed and the predicted. */
  private static final double MISS_MARGIN = 2 * MARGIN;

  /** The number of active points at which the margins are as given; fewer widen them. */
  private static final double SETTLED = 750;

  private record Measure(DoubleSupplier value, double margin, Peaks peaks) {}

  private final History history;
  private final List<Measure> measures = new ArrayList<>();

  Novelty(History history, Forecast daily) {
    this.history = history;
    for (int span : List.of(1, 16)) {
      addBothWays(() -> history.values().mean(span), MARGIN);
    }
    for (int span : List.of(4, 16)) {
      addBothWays(() -> daily.miss(span), MISS_MARGIN);
    }
    for (int span : List.of(1, 4, 16, 64)) {
      Shape shape = new Shape(span);
      measures.add(new Measure(() -> shape.distance(history.values()), MARGIN, new Peaks()));
    }
  }

  /** Takes in the newest point of the history. Above 1, it set a record by the full margin. */
  double observe() {
    double activeShare = Math.max(1.0, history.active()) / history.size();
    double strongest = 0;
    for (Measure measure : measures) {
      double value = measure.value().getAsDouble();
      double evidence = Math.sqrt(measure.peaks().count() * activeShare / SETTLED);
      strongest = Math.max(strongest, measure.peaks().excess(value) * evidence / measure.margin());
      measure.peaks().add(value);
    }
    return strongest;
  }

  private void addBothWays(DoubleSupplier value, double margin) {
    measures.add(new Measure(value, margin, new Peaks()));
    measures.add(new Measure(() -> -value.getAsDouble(), margin, new Peaks()));
  }
}
