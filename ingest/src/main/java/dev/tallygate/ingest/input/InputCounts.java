package dev.tallygate.ingest.input;

import dev.tallygate.ledger.refusal.Refusal;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;

/** How much input one route has taken and refused, for Prometheus. */
public final class InputCounts {
  private final MeterRegistry metrics;
  private final String route;
  private final Counter accepted;

  public InputCounts(MeterRegistry metrics, String route) {
    this.metrics = metrics;
    this.route = route;
    accepted = metrics.counter("tallygate.ingest.accepted", "route", route);
  }

  /** Repeats are included: only the fold can tell them. */
  public void accepted(int events) {
    accepted.increment(events);
  }

  public void rejected(Refusal refusal) {
    metrics
        .counter("tallygate.ingest.rejected", "route", route, "code", refusal.code())
        .increment();
  }
}
