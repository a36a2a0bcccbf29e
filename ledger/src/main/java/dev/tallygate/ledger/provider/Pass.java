package dev.tallygate.ledger.provider;

import dev.tallygate.ledger.amount.Amount;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One of several model runs behind a single response, such as a compaction or a question to an
 * advisor. Each is billed alone, so each meets the long-context threshold alone.
 *
 * @param model empty for the model of the response itself
 */
public record Pass(String model, Map<Part, Amount> counts) {

  /** The passes in {@link ProviderUsage#details}, whose keys are {@code part/index/model}. */
  public static Collection<Pass> in(Map<String, Amount> details) {
    if (details.isEmpty()) {
      return List.of();
    }
    Map<String, Pass> passes = new HashMap<>();
    details.forEach(
        (key, count) -> {
          String[] pieces = key.split("/", 3);
          if (pieces.length == 3) {
            passes
                .computeIfAbsent(pieces[1], index -> new Pass(pieces[2], new EnumMap<>(Part.class)))
                .counts()
                .put(Part.valueOf(pieces[0].toUpperCase(Locale.ROOT)), count);
          }
        });
    return passes.values();
  }

  void addTo(Map<String, Amount> details, int index) {
    counts.forEach((part, count) -> details.put(part.key() + "/" + index + "/" + model, count));
  }
}
