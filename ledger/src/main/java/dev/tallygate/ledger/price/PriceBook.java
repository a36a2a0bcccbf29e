package dev.tallygate.ledger.price;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Metric;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The prices in force over time. */
public final class PriceBook {
  public static final PriceBook EMPTY = new PriceBook();

  private PriceBook() {}

  /**
   * The cost of some usage.
   *
   * @param cost null if no price applies to any of it
   * @param unpriced whether it used a model that has no price
   */
  public record Quote(@Nullable Amount cost, boolean unpriced) {}

  /**
   * Prices usage at the prices of its own time.
   *
   * @param quantities by metric, derived ones included
   * @param details amounts from a provider's response that affect the price and are not metrics
   */
  public Quote quote(Map<String, Amount> quantities, Map<String, Amount> details, Map<String, String> dimensions, long time) {
    return new Quote(null, dimensions.containsKey("model") && quantities.containsKey(Metric.TOKENS));
  }
}
