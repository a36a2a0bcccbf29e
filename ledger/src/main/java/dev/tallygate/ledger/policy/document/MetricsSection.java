package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Meter;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads {@code metrics} and {@code meters}, which together declare what can be measured. */
record MetricsSection(Metrics metrics, Map<String, Meter> meters) {
  private static final int MAX_DECLARED = 10_000;
  private static final int MAX_PARTS = 256;

  static MetricsSection read(Items items) {
    Map<String, Metric> all = new LinkedHashMap<>();
    Metrics.BUILT_IN.all().forEach(metric -> all.put(metric.name(), metric));
    Map<String, Meter> meters = new HashMap<>();
    List<Node> declared = items.nodes(Section.METRICS);
    declared.forEach(node -> all.put(node.key(), metric(node)));
    items
        .keys(Section.METERS)
        .forEach(
            key -> {
              Meter meter = meter(items.node(key), key.name(), all);
              meters.put(meter.slug(), meter);
              if (meter.aggregation().addsUp()) {
                all.putIfAbsent(meter.slug(), Metric.of(meter.slug(), Metric.Kind.SUM));
              }
            });
    if (declared.size() + meters.size() > MAX_DECLARED) {
      throw Refusal.invalid(
          "invalid_policy",
          "metrics: with meters there are more than "
              + MAX_DECLARED
              + "; use dimensions for what varies");
    }
    declared.forEach(node -> checkParts(node.get("sum_of"), node.key(), all));
    return new MetricsSection(Metrics.with(all.values()), Map.copyOf(meters));
  }

  private static Metric metric(Node node) {
    node.only("kind", "sum_of", "enabled", "description");
    node.get("description").orNull(Node::text);
    String name = Names.given(node, node.key());
    Metric builtIn = Metrics.BUILT_IN.find(name);
    Metric usual = builtIn == null ? Metric.of(name, Metric.Kind.SUM) : builtIn;
    Metric metric =
        new Metric(
            name,
            node.get("kind").or(usual.kind(), kind -> kind.choice(Metric.Kind.class)),
            node.get("sum_of")
                .or(usual.sumOf(), parts -> parts.elements().stream().map(Node::text).toList()),
            node.get("enabled").or(true, Node::bool));
    if (builtIn != null
        && (metric.kind() != builtIn.kind()
            || !Set.copyOf(metric.sumOf()).equals(Set.copyOf(builtIn.sumOf())))) {
      throw node.error(
          "is built in, so only enabled can be set; declare a metric with another name");
    }
    return metric;
  }

  /** No part may be reached twice: that rules out cycles and double counting alike. */
  private static void checkParts(Node sumOf, String name, Map<String, Metric> all) {
    List<String> reached = new ArrayList<>(List.of(name));
    Set<String> seen = new HashSet<>(reached);
    for (int at = 0; at < reached.size(); at++) {
      Metric whole = all.get(reached.get(at));
      for (String partName : whole == null ? List.<String>of() : whole.sumOf()) {
        Metric part = all.get(partName);
        if (part == null) {
          throw sumOf.error(
              Refusal.quote(partName)
                  + " is not a declared metric; "
                  + Node.hint(partName, all.keySet()));
        }
        if (!seen.add(partName)) {
          throw sumOf.error(
              Refusal.quote(partName)
                  + (partName.equals(name)
                      ? " would be made of itself"
                      : " would be counted twice"));
        }
        if (whole != null && part.kind() != whole.kind()) {
          throw sumOf.error(
              Refusal.quote(partName)
                  + " is of another kind; a sum and its parts have the same kind");
        }
        reached.add(partName);
      }
      if (reached.size() > MAX_PARTS) {
        throw sumOf.error("has more than " + MAX_PARTS + " parts in all");
      }
    }
  }

  private static Meter meter(Node node, String slug, Map<String, Metric> metrics) {
    node.only(
        "slug",
        "eventType",
        "aggregation",
        "valueProperty",
        "groupBy",
        "name",
        "description",
        "windowSize");
    if (!Names.given(node.get("slug")).equals(slug)) {
      throw node.get("slug")
          .error("must be " + Refusal.quote(slug) + ", the name under which the meter is set");
    }
    Meter.Aggregation aggregation = node.get("aggregation").choice(Meter.Aggregation.class);
    if (!aggregation.addsUp() && metrics.containsKey(slug)) {
      throw node.get("slug")
          .error("is also a metric, which only a SUM or COUNT meter can feed; choose another slug");
    }
    Names.atMost(node.get("groupBy"), Fields.MAX_ENTRIES)
        .entries()
        .forEach(
            group -> {
              Names.given(group, group.key());
              jsonPath(group);
            });
    return new Meter(
        slug,
        Names.given(node.get("eventType")),
        aggregation,
        aggregation == Meter.Aggregation.COUNT ? null : jsonPath(node.get("valueProperty")),
        node.get("groupBy").texts());
  }

  private static String jsonPath(Node path) {
    if (!path.text().startsWith("$")) {
      throw path.error(Refusal.quote(path.text()) + " is not a JSON path such as $.tokens");
    }
    return path.text();
  }
}
