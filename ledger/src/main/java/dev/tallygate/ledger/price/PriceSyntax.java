package dev.tallygate.ledger.price;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.provider.Part;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.time.Instant;
import java.time.LocalTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/** Reads and writes one price as the policy file has it. */
final class PriceSyntax {
  private static final List<String> RATES = Arrays.stream(Part.values()).map(Part::key).toList();
  private static final List<String> MODEL_KEYS =
      withRates("model", "where", "from", "hours", "tiers");
  private static final List<String> TIER_KEYS = withRates("above");

  private PriceSyntax() {}

  static boolean isMetricPrice(Node entry) {
    if (entry.get("metric").isPresent() && entry.get("model").isPresent()) {
      throw entry
          .get("model")
          .error(
              "cannot stand beside metric; to price a metric for one model, write where: {model: NAME}");
    }
    return entry.get("metric").isPresent()
        || (entry.get("price").isPresent() && !entry.get("model").isPresent());
  }

  static MetricPrice metricPrice(Node entry, Metrics metrics) {
    entry.only("metric", "price", "per", "where", "from", "hours");
    Node name = entry.get("metric");
    String written = name.text();
    Metric metric = name.checked(() -> metrics.require(name.path(), written));
    if (metric.kind() != Metric.Kind.SUM || metrics.includes(metric.name(), Metric.COST)) {
      throw name.error(
          Refusal.quote(written) + " cannot have a price: it is a level, a slot or itself a cost");
    }
    Amount per = entry.get("per").or(Amount.ONE, Node::amount);
    if (per.isZero()) {
      throw entry.get("per").error("must be above 0: the number of units that the price is for");
    }
    return new MetricPrice(metric.name(), scope(entry), entry.get("price").amount(), per);
  }

  static ModelPrice modelPrice(Node entry) {
    entry.only(MODEL_KEYS);
    List<ModelPattern> models =
        entry.get("model").elements().stream().map(PriceSyntax::pattern).toList();
    if (models.isEmpty()) {
      throw entry.error("needs a model, or a metric and a price");
    }
    List<ModelPrice.Tier> tiers = new ArrayList<>();
    for (Node tier : entry.get("tiers").elements()) {
      Amount above = tier.only(TIER_KEYS).get("above").amount();
      if (tiers.stream().anyMatch(other -> other.above().equals(above))) {
        throw tier.get("above").error("another tier also begins above " + above);
      }
      tiers.add(new ModelPrice.Tier(above, rates(tier)));
    }
    return new ModelPrice(models, scope(entry), rates(entry), tiers);
  }

  static Node write(MetricPrice price) {
    Map<String, Object> entry = new LinkedHashMap<>();
    entry.put("metric", price.metric());
    entry.put("price", price.price());
    if (!price.per().equals(Amount.ONE)) {
      entry.put("per", price.per());
    }
    return Node.of(withScope(entry, price.scope()));
  }

  static Node write(ModelPrice price) {
    Map<String, Object> entry = new LinkedHashMap<>();
    List<String> models = price.models().stream().map(ModelPattern::toString).toList();
    entry.put("model", models.size() == 1 ? models.get(0) : models);
    withRates(withScope(entry, price.scope()), price.rates());
    if (!price.tiers().isEmpty()) {
      entry.put(
          "tiers",
          price.tiers().stream()
              .map(
                  tier ->
                      withRates(new LinkedHashMap<>(Map.of("above", tier.above())), tier.rates()))
              .toList());
    }
    return Node.of(entry);
  }

  private static ModelPattern pattern(Node name) {
    String text = name.text().strip();
    if (text.isEmpty()) {
      throw name.error("is empty");
    }
    try {
      return new ModelPattern(text);
    } catch (PatternSyntaxException e) {
      throw name.error(Refusal.quote(text) + " is not a regular expression: " + e.getDescription());
    }
  }

  private static Map<Part, Amount> rates(Node entry) {
    Map<Part, Amount> rates = new EnumMap<>(Part.class);
    for (Part part : Part.values()) {
      if (entry.get(part.key()).isPresent()) {
        rates.put(part, entry.get(part.key()).amount());
      }
    }
    if (rates.isEmpty()) {
      throw entry.error("needs a rate, such as input and output per million tokens");
    }
    return rates;
  }

  private static Scope scope(Node entry) {
    return new Scope(
        entry.get("where").texts(),
        entry.get("from").or(Scope.ALWAYS, Node::instant),
        entry.get("hours").orNull(PriceSyntax::hours));
  }

  private static Scope.Hours hours(Node hours) {
    String[] ends = hours.text().split("-", -1);
    String problem =
        Refusal.quote(hours.text()) + " is not two different UTC times of day, such as 16:30-00:30";
    try {
      Scope.Hours read =
          new Scope.Hours(
              LocalTime.parse(ends[0].strip()), LocalTime.parse(ends[ends.length - 1].strip()));
      if (ends.length != 2 || read.start().equals(read.end())) {
        throw hours.error(problem);
      }
      return read;
    } catch (DateTimeParseException e) {
      throw hours.error(problem);
    }
  }

  private static Map<String, Object> withScope(Map<String, Object> entry, Scope scope) {
    if (!scope.where().isEmpty()) {
      entry.put("where", new TreeMap<>(scope.where()));
    }
    if (scope.from() != Scope.ALWAYS) {
      entry.put("from", Instant.ofEpochMilli(scope.from()).toString().replace("T00:00:00Z", ""));
    }
    if (scope.hours() != null) {
      entry.put("hours", scope.hours().start() + "-" + scope.hours().end());
    }
    return entry;
  }

  private static Map<String, Object> withRates(Map<String, Object> entry, Map<Part, Amount> rates) {
    rates.forEach((part, rate) -> entry.put(part.key(), rate));
    return entry;
  }

  private static List<String> withRates(String... keys) {
    return Stream.concat(Arrays.stream(keys), RATES.stream()).toList();
  }
}
