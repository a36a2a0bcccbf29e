package dev.tallygate.ledger.provider;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Collects what one response used. */
final class Counts {
  private static final Set<String> STANDARD_TIERS = Set.of("", "standard", "default", "auto");

  private final Map<Part, Amount> parts = new EnumMap<>(Part.class);
  private final List<Pass> passes = new ArrayList<>();
  private final Map<String, String> dimensions = new HashMap<>();

  /** A count in a response: zero if it is absent or null. */
  static Amount count(JsonNode holder, String field) {
    JsonNode node = holder.path(field);
    if (node.isMissingNode() || node.isNull()) {
      return Amount.ZERO;
    }
    String text = node.isValueNode() ? node.asText() : node.toString();
    Amount count;
    try {
      count = Amount.parse(text);
    } catch (NumberFormatException e) {
      throw ProviderResponses.invalid(field + ": " + e.getMessage());
    }
    if (count.signum() < 0 || !count.isWhole()) {
      throw ProviderResponses.invalid(
          field + ": " + Refusal.quote(text) + " is not a whole number from 0 up");
    }
    return count;
  }

  void add(Part part, JsonNode holder, String field) {
    add(part, count(holder, field));
  }

  void add(Part part, Amount count) {
    if (!count.isZero()) {
      parts.merge(part, count, Amount::plus);
    }
  }

  void addPass(String model, Counts pass) {
    passes.add(new Pass(model, pass.parts));
    pass.parts.forEach(this::add);
  }

  void model(JsonNode name) {
    if (name.isTextual() && !name.asText().isEmpty()) {
      dimensions.put("model", name.asText());
    }
  }

  void serviceTier(JsonNode name) {
    String tier = name.isTextual() ? name.asText().toLowerCase(Locale.ROOT) : "";
    if (!STANDARD_TIERS.contains(tier)) {
      dimensions.put("service_tier", tier);
    }
  }

  ProviderUsage usage(String provider) {
    // A stated zero matters: a settlement bills as reserved whatever it does not name.
    parts.putIfAbsent(Part.INPUT, Amount.ZERO);
    parts.putIfAbsent(Part.OUTPUT, Amount.ZERO);
    Map<String, Amount> quantities = new HashMap<>();
    Map<String, Amount> details = new HashMap<>();
    parts.forEach(
        (part, count) -> {
          String metric = part.metric();
          if (metric == null) {
            details.put(part.key(), count);
          } else {
            quantities.put(metric, count);
          }
        });
    for (int index = 0; index < passes.size(); index++) {
      passes.get(index).addTo(details, index);
    }
    dimensions.put("provider", provider);
    return new ProviderUsage(quantities, details, dimensions);
  }
}
