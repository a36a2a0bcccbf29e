package dev.tallygate.ledger.provider;

import dev.tallygate.ledger.amount.Amount;
import java.util.Map;

/**
 * What a provider's response says was used.
 *
 * @param quantities by metric
 * @param details amounts that affect the price and are not metrics, such as audio tokens
 * @param dimensions {@code provider}, and {@code model} where the response names it
 */
public record ProviderUsage(
    Map<String, Amount> quantities, Map<String, Amount> details, Map<String, String> dimensions) {
  public static final ProviderUsage NONE = new ProviderUsage(Map.of(), Map.of(), Map.of());
}
