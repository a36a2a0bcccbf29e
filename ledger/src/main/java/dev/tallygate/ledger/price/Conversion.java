package dev.tallygate.ledger.price;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.provider.Part;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.PatternSyntaxException;

/** Collects the prices of a public file model by model, so that one bad model spoils no other. */
final class Conversion {
  /** The lists are written by programs in binary floating point, whose noise lies beyond this. */
  private static final MathContext WITHOUT_NOISE = new MathContext(12);

  private static final int MAX_SCALE = 100;

  private final Map<List<Object>, Node> prices = new LinkedHashMap<>();
  private final List<String> rejected = new ArrayList<>();
  private int models;
  private int skipped;

  /** The rates of one price, by the input size above which they hold. */
  static final class Rates {
    private final NavigableMap<Amount, Map<Part, Amount>> byThreshold = new TreeMap<>();

    void put(Amount above, Part part, Amount rate) {
      byThreshold.computeIfAbsent(above, absent -> new EnumMap<>(Part.class)).put(part, rate);
    }

    boolean has(Part part) {
      return byThreshold.getOrDefault(Amount.ZERO, Map.of()).containsKey(part);
    }

    ModelPrice toPrice(List<ModelPattern> names, Scope scope) {
      return new ModelPrice(
          names,
          scope,
          byThreshold.getOrDefault(Amount.ZERO, Map.of()),
          byThreshold.tailMap(Amount.ZERO, false).entrySet().stream()
              .map(tier -> new ModelPrice.Tier(tier.getKey(), tier.getValue()))
              .toList());
    }
  }

  /** A number of the file, times ten to the power of {@code shift}. */
  static Amount number(String field, JsonNode number, int shift) {
    String text = number.isValueNode() ? number.asText().strip() : number.toString();
    Refusal unreadable =
        PriceFile.invalid(field + ": " + Refusal.quote(text) + " is not a number from 0 up");
    try {
      BigDecimal value = new BigDecimal(text, WITHOUT_NOISE);
      if (value.signum() < 0 || Math.abs((long) value.scale()) > MAX_SCALE) {
        throw unreadable;
      }
      return Amount.rounded(value.scaleByPowerOfTen(shift));
    } catch (NumberFormatException | ArithmeticException e) {
      throw unreadable;
    }
  }

  /** Adds one model's prices; of two for the same usage, the first in the file stays. */
  void add(String model, Supplier<List<ModelPrice>> reader) {
    try {
      Map<List<Object>, Node> read = new LinkedHashMap<>();
      for (ModelPrice price : reader.get()) {
        Node entry = PriceSyntax.write(price);
        // What is stored must read back on every node.
        ModelPrice stored =
            PriceSyntax.modelPrice(Node.stored(entry.toJson()).under(List.of("price")));
        read.put(List.of(stored.models(), stored.scope()), entry);
      }
      read.forEach(prices::putIfAbsent);
      if (read.isEmpty()) {
        skipped++;
      } else {
        models++;
      }
    } catch (Refusal e) {
      rejected.add(Refusal.quote(model) + ": " + e.getMessage());
    } catch (DateTimeException | PatternSyntaxException | ArithmeticException e) {
      rejected.add(Refusal.quote(model) + ": " + Refusal.quote(String.valueOf(e.getMessage())));
    }
  }

  PriceFile finish(String format) {
    return new PriceFile(format, Node.of(prices.values()), models, skipped, List.copyOf(rejected));
  }
}
