package dev.tallygate.ledger.price;

import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.syntax.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prices from one source. Every source is held in the form that the policy file uses. */
public final class PriceList {
  /** The name of the list in the policy's {@code prices} section. */
  static final String POLICY = "policy";

  static final PriceList NONE = new PriceList(POLICY, List.of(), List.of());

  private static final int MAX_PRICES = 20_000;

  private final String name;
  private final List<MetricPrice> metricPrices;
  private final List<ModelPrice> modelPrices;
  private final Map<String, List<MetricPrice>> byMetric = new HashMap<>();
  private final ModelIndex byModel;

  private PriceList(String name, List<MetricPrice> metricPrices, List<ModelPrice> modelPrices) {
    this.name = name;
    this.metricPrices = metricPrices;
    this.modelPrices = modelPrices;
    this.byModel = new ModelIndex(modelPrices);
    metricPrices.stream()
        .sorted(
            Comparator.comparing(
                MetricPrice::scope, Scope.NARROWEST_FIRST.thenComparing(Scope.LATEST_FIRST)))
        .forEach(
            price ->
                byMetric.computeIfAbsent(price.metric(), metric -> new ArrayList<>()).add(price));
  }

  /**
   * Reads a list of prices, which may be absent.
   *
   * @throws dev.tallygate.ledger.refusal.Refusal with the line, the place and the cause
   */
  static PriceList read(String name, Node list, Metrics metrics) {
    if (list.isPresent() && !list.isList()) {
      throw list.error(
          "must be a list, such as [{metric: requests, price: 0.01}, {model: gpt-4o, input: 2.5, output: 10}]");
    }
    List<Node> entries = list.elements();
    if (entries.size() > MAX_PRICES) {
      throw list.error("has " + entries.size() + " prices; the most is " + MAX_PRICES);
    }
    List<MetricPrice> metricPrices = new ArrayList<>();
    List<ModelPrice> modelPrices = new ArrayList<>();
    Map<List<Object>, Node> seen = new HashMap<>();
    for (Node entry : entries) {
      List<Object> subject;
      if (PriceSyntax.isMetricPrice(entry)) {
        MetricPrice price = PriceSyntax.metricPrice(entry, metrics);
        metricPrices.add(price);
        subject = List.of(price.metric(), price.scope());
      } else {
        ModelPrice price = PriceSyntax.modelPrice(entry);
        modelPrices.add(price);
        subject = List.of(price.models(), price.scope());
      }
      Node first = seen.putIfAbsent(subject, entry);
      if (first != null) {
        throw entry.error(
            "prices the same usage as "
                + first.path()
                + "; give one of them a from or a where, or remove it");
      }
    }
    return new PriceList(name, metricPrices, modelPrices);
  }

  public String name() {
    return name;
  }

  public int size() {
    return metricPrices.size() + modelPrices.size();
  }

  /** Its prices as the policy file writes them: all, or only those that a model's name matches. */
  public List<Node> entries(@Nullable String model) {
    List<Node> entries = new ArrayList<>();
    metricPrices.stream()
        .filter(price -> model == null || model.equals(price.scope().where().get("model")))
        .map(PriceSyntax::write)
        .forEach(entries::add);
    (model == null ? modelPrices : byModel.matching(model))
        .stream().map(PriceSyntax::write).forEach(entries::add);
    return entries;
  }

  boolean pricesMetrics() {
    return !metricPrices.isEmpty();
  }

  @Nullable ModelPrice priceOf(String model, Use use) {
    return byModel.find(model, use);
  }

  @Nullable MetricPrice priceOfMetric(String metric, Use use) {
    for (MetricPrice price : byMetric.getOrDefault(metric, List.of())) {
      if (price.scope().covers(use, null)) {
        return price;
      }
    }
    return null;
  }
}
