package dev.tallygate.ledger.price;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.provider.Part;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * What calls to a model cost.
 *
 * @param rates per million tokens, and per thousand searches or requests
 */
record ModelPrice(
    List<ModelPattern> models, Scope scope, Map<Part, Amount> rates, List<Tier> tiers) {

  /** Rates that replace the lower ones for a whole call whose input is above a number of tokens. */
  record Tier(Amount above, Map<Part, Amount> rates) {}

  ModelPrice {
    tiers = tiers.stream().sorted(Comparator.comparing(Tier::above)).toList();
  }

  Map<Part, Amount> ratesAt(Amount inputTokens) {
    if (tiers.isEmpty() || !inputTokens.exceeds(tiers.get(0).above())) {
      return rates;
    }
    Map<Part, Amount> raised = new EnumMap<>(Part.class);
    raised.putAll(rates);
    for (Tier tier : tiers) {
      if (inputTokens.exceeds(tier.above())) {
        raised.putAll(tier.rates());
      }
    }
    return raised;
  }
}
