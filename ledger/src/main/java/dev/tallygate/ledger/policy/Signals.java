package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What operators have reported for the dynamic factors.
 *
 * @param services by the value of the "service" dimension; the empty name stands for the rest
 */
public record Signals(Map<String, Service> services, Map<Subject, Conduct> conduct) {
  public static final Signals NONE = new Signals(Map.of(), Map.of());

  /** A service's state when it was last reported. Shares run from 0 to 1. */
  public record Service(@Nullable Amount utilisation, @Nullable Health health, long reportedAt) {}

  /** The two latencies are in any one unit, and the target is above zero. */
  public record Health(Amount uptime, Amount errorRate, Amount latency, Amount targetLatency) {}

  /** A user, or with none the whole team. */
  public record Subject(String team, @Nullable String user) {}

  /**
   * How well a subject behaves.
   *
   * @param behaviour an admin's setting, which replaces the formula and does not go stale
   */
  public record Conduct(@Nullable Amount compliance, @Nullable Amount behaviour, long reportedAt) {}
}
