package dev.tallygate.ledger.price;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.provider.Part;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The format of Pydantic's genai-prices: providers, their models, and prices per million. */
final class GenAiPrices {
  private static final Set<String> CONSTRAINTS = Set.of("start_date", "start_time", "end_time");

  private GenAiPrices() {}

  static void convert(JsonNode providers, Conversion conversion) {
    for (JsonNode provider : providers) {
      for (JsonNode model : provider.path("models")) {
        conversion.add(
            provider.path("id").asText() + "/" + model.path("id").asText(),
            () -> prices(provider, model));
      }
    }
  }

  private static List<ModelPrice> prices(JsonNode provider, JsonNode model) {
    List<ModelPattern> names = patterns(model.path("match"));
    String id = model.path("id").asText().toLowerCase(Locale.ROOT);
    // A maker's price holds whoever is named as the provider; a reseller's only for itself.
    boolean maker =
        provider.hasNonNull("model_match")
            && patterns(provider.path("model_match")).stream().anyMatch(own -> own.matches(id));
    String seller = provider.path("id").asText();
    Map<String, String> where =
        maker || seller.equals("openai") ? Map.of() : Map.of(Scope.PROVIDER, seller);
    JsonNode prices = model.path("prices");
    if (!prices.isArray()) {
      return List.of(rates(prices).toPrice(names, new Scope(where, Scope.ALWAYS, null)));
    }
    List<ModelPrice> periods = new ArrayList<>();
    for (JsonNode period : prices) {
      periods.add(
          rates(period.path("prices")).toPrice(names, scope(where, period.path("constraint"))));
    }
    return periods;
  }

  private static List<ModelPattern> patterns(JsonNode match) {
    if (match.size() != 1 || !match.isObject()) {
      throw PriceFile.invalid("match: must be one rule, such as {\"equals\": \"gpt-4o\"}");
    }
    String rule = match.fieldNames().next();
    JsonNode operand = match.path(rule);
    if (rule.equals("or")) {
      List<ModelPattern> all = new ArrayList<>();
      operand.forEach(alternative -> all.addAll(patterns(alternative)));
      return all.stream().distinct().toList();
    }
    String text = operand.asText();
    if (text.isEmpty() && !rule.equals("and")) {
      throw PriceFile.invalid("match: " + Refusal.quote(rule) + " needs a text");
    }
    return List.of(
        new ModelPattern(
            switch (rule) {
              case "equals" -> text;
              case "starts_with" -> text + "*";
              case "ends_with" -> "*" + text;
              case "contains" -> "*" + text + "*";
              case "regex" -> "/" + text + "/";
              default ->
                  throw PriceFile.invalid(
                      "match: the rule " + Refusal.quote(rule) + " is not supported");
            }));
  }

  private static Scope scope(Map<String, String> where, JsonNode constraint) {
    constraint
        .fieldNames()
        .forEachRemaining(
            name -> {
              if (!CONSTRAINTS.contains(name)) {
                throw PriceFile.invalid("constraint: " + Refusal.quote(name) + " is not supported");
              }
            });
    long from =
        constraint.hasNonNull("start_date")
            ? Node.of(constraint.path("start_date").asText()).under(List.of("start_date")).instant()
            : Scope.ALWAYS;
    return new Scope(
        where,
        from,
        constraint.hasNonNull("start_time")
            ? new Scope.Hours(utc(constraint.path("start_time")), utc(constraint.path("end_time")))
            : null);
  }

  private static LocalTime utc(JsonNode time) {
    return OffsetTime.parse(time.asText()).withOffsetSameInstant(ZoneOffset.UTC).toLocalTime();
  }

  private static Conversion.Rates rates(JsonNode prices) {
    if (!prices.isObject()) {
      throw PriceFile.invalid("prices: must be an object, or a list of periods that each have one");
    }
    Conversion.Rates rates = new Conversion.Rates();
    if (prices.isEmpty()) {
      // That is how the list marks a free model.
      rates.put(Amount.ZERO, Part.INPUT, Amount.ZERO);
      rates.put(Amount.ZERO, Part.OUTPUT, Amount.ZERO);
    }
    for (Map.Entry<String, JsonNode> price : prices.properties()) {
      String field = price.getKey();
      Part part = part(field);
      JsonNode rate = price.getValue();
      if (part != null && !rate.isNull()) {
        rates.put(
            Amount.ZERO,
            part,
            Conversion.number(field, rate.isObject() ? rate.path("base") : rate, 0));
        for (JsonNode tier : rate.path("tiers")) {
          rates.put(
              Conversion.number(field, tier.path("start"), 0),
              part,
              Conversion.number(field, tier.path("price"), 0));
        }
      }
    }
    return rates;
  }

  private static @Nullable Part part(String field) {
    return switch (field) {
      case "input_mtok" -> Part.INPUT;
      case "output_mtok" -> Part.OUTPUT;
      case "cache_read_mtok" -> Part.CACHE_READ;
      case "cache_write_mtok" -> Part.CACHE_WRITE;
      case "cache_write_1h_mtok" -> Part.CACHE_WRITE_1H;
      case "output_reasoning_mtok" -> Part.REASONING;
      case "input_audio_mtok" -> Part.INPUT_AUDIO;
      case "input_image_mtok" -> Part.INPUT_IMAGE;
      case "input_video_mtok" -> Part.INPUT_VIDEO;
      case "cache_audio_read_mtok" -> Part.CACHE_READ_AUDIO;
      case "cache_image_read_mtok" -> Part.CACHE_READ_IMAGE;
      case "cache_video_read_mtok" -> Part.CACHE_READ_VIDEO;
      case "output_audio_mtok" -> Part.OUTPUT_AUDIO;
      case "output_image_mtok" -> Part.OUTPUT_IMAGE;
      case "output_video_mtok" -> Part.OUTPUT_VIDEO;
      case "web_searches_kcount" -> Part.WEB_SEARCH;
      case "requests_kcount" -> Part.REQUEST;
      default -> null;
    };
  }
}
