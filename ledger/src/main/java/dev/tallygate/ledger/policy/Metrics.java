package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The built-in metrics together with those that policy declares. */
public final class Metrics {
  public static final Metrics BUILT_IN = new Metrics(builtIn());

  private final Map<String, Metric> byName = new HashMap<>();

  /** Each derived metric comes after the derived metrics that it is made of. */
  private final List<Metric> derived = new ArrayList<>();

  private Metrics(Collection<Metric> metrics) {
    metrics.forEach(metric -> byName.put(metric.name(), metric));
    metrics.forEach(metric -> order(metric.name(), new HashSet<>()));
  }

  /** The built-in metrics plus these, which replace any of the same name. */
  public static Metrics with(Collection<Metric> declared) {
    return new Metrics(Stream.concat(builtIn().stream(), declared.stream()).toList());
  }

  private static List<Metric> builtIn() {
    List<Metric> metrics = new ArrayList<>();
    Stream.of(
            Metric.REQUESTS,
            Metric.COST,
            Metric.TOKENS_INPUT,
            Metric.TOKENS_OUTPUT,
            Metric.TOKENS_CACHE_READ,
            Metric.TOKENS_CACHE_WRITE,
            Metric.TOKENS_REASONING,
            "agent_runs",
            "agent_tools_used",
            "router.invoke",
            "router.steps",
            "embassy.events_received",
            "embassy.energy.update",
            "embassy.food.update",
            "embassy.water.update",
            "rwa_processed_records",
            "wallet.tx",
            "wallet.stake_ops",
            "payout.claims",
            "storage.bytes_uploaded")
        .forEach(name -> metrics.add(Metric.of(name, Metric.Kind.SUM)));
    metrics.add(
        new Metric(
            Metric.TOKENS,
            Metric.Kind.SUM,
            List.of(Metric.TOKENS_INPUT, Metric.TOKENS_OUTPUT),
            true));
    metrics.add(Metric.of("agent_parallel_runs", Metric.Kind.SLOT));
    metrics.add(Metric.of("storage.bytes_retained", Metric.Kind.LEVEL));
    return metrics;
  }

  private void order(String name, Set<String> path) {
    Metric metric = require("sum_of", name);
    if (metric.sumOf().isEmpty() || derived.contains(metric)) {
      return;
    }
    if (!path.add(name)) {
      throw Refusal.invalid(
          "invalid_policy", "sum_of: " + Refusal.quote(name) + " is made of itself");
    }
    metric.sumOf().forEach(part -> order(part, path));
    derived.add(metric);
  }

  public Collection<Metric> all() {
    return Collections.unmodifiableCollection(byName.values());
  }

  public @Nullable Metric find(String name) {
    return byName.get(name);
  }

  /** The metric, or a refusal about {@code field} that names the nearest declared one. */
  public Metric require(String field, String name) {
    Metric metric = byName.get(name);
    if (metric == null) {
      throw Refusal.invalid(
          "unknown_metric",
          field
              + ": "
              + Refusal.quote(name)
              + " is not a declared metric; the nearest is \""
              + Spelling.nearest(name, byName.keySet()).orElseThrow()
              + "\". Declare new ones under metrics in the policy");
    }
    return metric;
  }

  /** A metric that policy no longer declares is taken to add up. */
  public Metric.Kind kind(String name) {
    Metric metric = byName.get(name);
    return metric == null ? Metric.Kind.SUM : metric.kind();
  }

  /** The names of the metrics that are levels. */
  public List<String> levels() {
    return byName.values().stream()
        .filter(metric -> metric.kind() == Metric.Kind.LEVEL)
        .map(Metric::name)
        .toList();
  }

  /** Whether {@code whole} is {@code part} or a sum that includes it, however deep. */
  public boolean includes(String whole, String part) {
    if (whole.equals(part)) {
      return true;
    }
    Metric metric = byName.get(whole);
    return metric != null
        && !metric.sumOf().isEmpty()
        && metric.sumOf().stream().anyMatch(each -> includes(each, part));
  }

  /** Adds each derived metric that is not given and of which some part is. */
  public void derive(Map<String, Amount> quantities) {
    for (Metric metric : derived) {
      if (quantities.containsKey(metric.name())) {
        continue;
      }
      for (String part : metric.sumOf()) {
        Amount amount = quantities.get(part);
        if (amount != null) {
          quantities.merge(metric.name(), amount, Amount::plus);
        }
      }
    }
  }
}
