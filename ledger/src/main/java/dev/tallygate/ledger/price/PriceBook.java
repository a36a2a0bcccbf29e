package dev.tallygate.ledger.price;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.provider.Part;
import dev.tallygate.ledger.provider.Pass;
import dev.tallygate.ledger.syntax.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The prices in force over time: the policy's own, then imported lists, then the built-in one. */
public final class PriceBook {
  /** The currency of the public lists and of the built-in one. */
  public static final String LIST_CURRENCY = "USD";

  public static final PriceBook BUILT_IN = of(PriceList.NONE, List.of(), LIST_CURRENCY);

  private static final String MODEL = "model";
  private static final Quote NOTHING = new Quote(null, false);
  private static final List<Part> PARTS = List.of(Part.values());

  private final PriceList own;
  private final List<PriceList> others;

  private PriceBook(PriceList own, List<PriceList> others) {
    this.own = own;
    this.others = others;
  }

  /**
   * Reads the book of one policy.
   *
   * @param prices the policy's own section, which may be absent
   * @param imports what {@link PriceFile#stored} made, each under the name of its format
   */
  public static PriceBook read(Node prices, List<Node> imports, Metrics metrics, String currency) {
    List<PriceList> latestFirst =
        imports.stream()
            .sorted(
                Comparator.comparingLong((Node stored) -> -stored.get(PriceFile.IMPORTED).instant())
                    .thenComparing(Node::key))
            .map(stored -> PriceList.read(stored.key(), stored.get(PriceFile.PRICES), metrics))
            .toList();
    return of(PriceList.read(PriceList.POLICY, prices, metrics), latestFirst, currency);
  }

  static PriceBook of(PriceList own, List<PriceList> imported, String currency) {
    List<PriceList> others = new ArrayList<>();
    if (currency.equalsIgnoreCase(LIST_CURRENCY)) {
      others.addAll(imported);
      others.add(BuiltInPrices.LIST);
    }
    return new PriceBook(own, List.copyOf(others));
  }

  /**
   * The cost of some usage.
   *
   * @param cost null if no price applies to any of it
   * @param unpriced whether it used a model that has no price
   */
  public record Quote(@Nullable Amount cost, boolean unpriced) {}

  /** The lists in force, in the order in which they are asked. */
  public List<PriceList> lists() {
    List<PriceList> lists = new ArrayList<>(others);
    lists.add(0, own);
    return lists;
  }

  /**
   * Prices usage at the prices of its own time.
   *
   * @param quantities by metric, derived ones included
   * @param details amounts from a provider's response that affect the price and are not metrics
   */
  public Quote quote(
      Map<String, Amount> quantities,
      Map<String, Amount> details,
      Map<String, String> dimensions,
      long time) {
    String model = dimensions.get(MODEL);
    if (model != null && !usesTokens(quantities)) {
      model = null;
    }
    if (model == null && !own.pricesMetrics()) {
      return NOTHING;
    }
    Use use = new Use(dimensions, time);
    Bill bill = new Bill();
    ModelPrice ownPrice = model == null ? null : own.priceOf(model, use);
    boolean tokensPricedAsMetrics = false;
    if (own.pricesMetrics()) {
      for (Map.Entry<String, Amount> quantity : quantities.entrySet()) {
        boolean tokens = isTokens(quantity.getKey());
        MetricPrice price =
            tokens && ownPrice != null ? null : own.priceOfMetric(quantity.getKey(), use);
        if (price != null) {
          bill.add(price.cost(quantity.getValue()));
          tokensPricedAsMetrics |= tokens;
        }
      }
    }
    if (model != null && !tokensPricedAsMetrics) {
      addModel(bill, model, quantities, details, use);
    }
    return bill.quote();
  }

  private void addModel(
      Bill bill,
      String model,
      Map<String, Amount> quantities,
      Map<String, Amount> details,
      Use use) {
    Map<Part, Amount> counts = new EnumMap<>(Part.class);
    Map<Part, Amount> refunded = new EnumMap<>(Part.class);
    for (Part part : PARTS) {
      String metric = part.metric();
      Amount count = metric == null ? details.get(part.key()) : quantities.get(metric);
      if (count != null) {
        (count.signum() < 0 ? refunded : counts)
            .put(part, count.signum() < 0 ? count.negate() : count);
      }
    }
    Amount split =
        quantities
            .getOrDefault(Metric.TOKENS_INPUT, Amount.ZERO)
            .plus(quantities.getOrDefault(Metric.TOKENS_OUTPUT, Amount.ZERO));
    if (quantities.getOrDefault(Metric.TOKENS, split).exceeds(split)) {
      // Output costs several times what input does, so a bare total has no honest price.
      bill.markUnpriced();
      if (counts.isEmpty()) {
        return;
      }
    }
    for (Pass pass : Pass.in(details)) {
      addCall(bill, priceOf(pass.model().isEmpty() ? model : pass.model(), use), pass.counts());
      pass.counts()
          .forEach(
              (part, count) ->
                  counts.computeIfPresent(part, (same, all) -> all.minus(count).max(Amount.ZERO)));
    }
    ModelPrice price = priceOf(model, use);
    if (refunded.isEmpty()) {
      counts.put(
          Part.REQUEST, quantities.getOrDefault(Metric.REQUESTS, Amount.ONE).max(Amount.ZERO));
    } else if (price != null) {
      bill.refundCall(price, refunded);
    }
    addCall(bill, price, counts);
  }

  private static void addCall(Bill bill, @Nullable ModelPrice price, Map<Part, Amount> counts) {
    if (price == null) {
      bill.markUnpriced();
    } else {
      bill.addCall(price, counts);
    }
  }

  private @Nullable ModelPrice priceOf(String model, Use use) {
    ModelPrice price = own.priceOf(model, use);
    for (int next = 0; price == null && next < others.size(); next++) {
      price = others.get(next).priceOf(model, use);
    }
    return price;
  }

  private static boolean usesTokens(Map<String, Amount> quantities) {
    for (String metric : quantities.keySet()) {
      if (isTokens(metric)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isTokens(String metric) {
    return switch (metric) {
      case Metric.TOKENS,
          Metric.TOKENS_INPUT,
          Metric.TOKENS_OUTPUT,
          Metric.TOKENS_CACHE_READ,
          Metric.TOKENS_CACHE_WRITE,
          Metric.TOKENS_REASONING ->
          true;
      default -> false;
    };
  }
}
