package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.policy.AbusePattern;
import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.Policy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Runs every abuse pattern over a stream of calls. For one thread. */
final class Patterns {
  /**
   * Older calls are history, such as a backfill or a backlog, and nothing can be stopped any more.
   */
  static final long STALE = Duration.ofMinutes(5).toMillis();

  private static final String FINGERPRINT = "fingerprint";

  private final Map<AbusePattern, Check> checks = new EnumMap<>(AbusePattern.class);

  Patterns() {
    for (AbusePattern pattern : AbusePattern.values()) {
      checks.put(pattern, check(pattern));
    }
  }

  List<Finding> see(Call call, Policy policy, long now) {
    if (call.time() < now - STALE) {
      return List.of();
    }
    List<Finding> findings = new ArrayList<>(0);
    checks.forEach(
        (pattern, check) -> {
          AbuseRule rule = policy.settings().abuse().rule(pattern);
          String metric = call.largestOf(rule.metrics());
          if (rule.enabled() && (rule.metrics().isEmpty() || !metric.isEmpty())) {
            Breach breach = check.see(call, metric, rule, policy);
            if (breach != null) {
              findings.add(Finding.of(pattern, rule, call.time(), breach));
            }
          }
        });
    return findings;
  }

  private static Check check(AbusePattern pattern) {
    return switch (pattern) {
      case SPIKE -> new Spike();
      case AGENT_LOOP -> new Rate("started or attempted {} runs", Patterns::asked);
      case EMBASSY_FLOOD -> new Rate("sent {} embassy events", Patterns::asked);
      case REPEATED_REQUEST ->
          new Rate(
              "sent the same request {} times",
              (call, metric, rule) ->
                  call.asks() && !call.label(FINGERPRINT).isEmpty() ? (double) call.count() : 0,
              call -> Integer.toHexString(call.label(FINGERPRINT).hashCode()));
      case WALLET_FAILURES ->
          new Rate(
              "had {} wallet operations denied or fail",
              (call, metric, rule) -> call.failed() ? (double) call.count() : 0);
      case CHAIN_ACTIVITY ->
          new Rate(
              "made {} wallet operations",
              (call, metric, rule) -> call.billed() && !call.failed() ? size(call, metric) : 0);
      case HOARDING ->
          new Rate(
              "left {} large reservations unused",
              (call, metric, rule) ->
                  call.step() == Call.Step.ABANDONED
                          && !rule.minimum().exceeds(call.event().quantity(metric))
                      ? 1
                      : 0);
      case ALWAYS_MAXIMUM ->
          new Rate("asked for exactly the maximum {} times in a row", Patterns::atMaximum);
      case WINDOW_EDGE -> new WindowEdge();
      case MANY_ADDRESSES -> new ManyAddresses();
    };
  }

  private static double asked(Call call, String metric, AbuseRule rule) {
    return call.asks() ? size(call, metric) : 0;
  }

  private static double size(Call call, String metric) {
    return metric.isEmpty() ? (double) call.count() : call.amount(metric);
  }

  private static double atMaximum(Call call, String metric, AbuseRule rule) {
    Origin origin = call.event().provenance().origin();
    if (call.step() != Call.Step.RESERVED
        && !(call.step() == Call.Step.USED && origin == Origin.CONSUME)) {
      return 0;
    }
    return call.event().provenance().atMaximum() ? 1 : Rate.RESET;
  }
}
