package dev.tallygate.ledger.price;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.provider.Part;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The format of LiteLLM's price map: models by name, with prices per token. */
final class LiteLlmPrices {
  private static final int TO_MILLION = 6;
  private static final int TO_THOUSAND = 3;
  private static final String STANDARD = "";
  private static final List<String> SERVICE_TIERS =
      List.of(STANDARD, "priority", "flex", "batches");
  private static final Pattern FIELD =
      Pattern.compile("(.+?)(?:_above_(\\d{1,6})k_tokens)?(?:_(priority|flex|batches))?");

  private LiteLlmPrices() {}

  static void convert(JsonNode models, Conversion conversion) {
    for (Map.Entry<String, JsonNode> model : models.properties()) {
      // The file documents its own format under this name.
      if (!model.getKey().equals("sample_spec")) {
        conversion.add(model.getKey(), () -> prices(model.getKey(), model.getValue()));
      }
    }
  }

  private static List<ModelPrice> prices(String key, JsonNode model) {
    // A name with a provider in front prices that provider's offer alone.
    int slash = key.indexOf('/');
    List<ModelPattern> names = List.of(new ModelPattern(key.substring(slash + 1)));
    List<ModelPrice> prices = new ArrayList<>();
    for (String tier : SERVICE_TIERS) {
      Conversion.Rates own = new Conversion.Rates();
      addRates(own, model, tier);
      if (own.has(Part.INPUT) || own.has(Part.OUTPUT)) {
        Map<String, String> where = new HashMap<>();
        if (slash > 0) {
          where.put(Scope.PROVIDER, key.substring(0, slash));
        }
        if (!tier.equals(STANDARD)) {
          where.put("service_tier", tier.equals("batches") ? "batch" : tier);
        }
        addFees(own, model);
        prices.add(own.toPrice(names, new Scope(where, Scope.ALWAYS, null)));
      }
    }
    return prices;
  }

  private static void addRates(Conversion.Rates rates, JsonNode model, String tier) {
    addRates(rates, model, tier, Amount.ZERO);
    for (JsonNode range : model.path("tiered_pricing")) {
      if (range.has("range")) {
        addRates(
            rates,
            range,
            tier,
            Conversion.number("tiered_pricing.range", range.path("range").path(0), 0));
      }
    }
  }

  private static void addRates(
      Conversion.Rates rates, JsonNode fields, String tier, Amount lowest) {
    for (Map.Entry<String, JsonNode> field : fields.properties()) {
      Matcher name = FIELD.matcher(field.getKey());
      Part part = name.matches() ? part(name.group(1)) : null;
      if (part != null
          && !field.getValue().isNull()
          && tier.equals(name.group(3) == null ? STANDARD : name.group(3))) {
        Amount above =
            name.group(2) == null ? lowest : Amount.of(Long.parseLong(name.group(2)) * 1000);
        rates.put(above, part, Conversion.number(field.getKey(), field.getValue(), TO_MILLION));
      }
    }
  }

  private static void addFees(Conversion.Rates rates, JsonNode model) {
    JsonNode search = model.path("search_context_cost_per_query");
    if (search.hasNonNull("search_context_size_medium")) {
      rates.put(
          Amount.ZERO,
          Part.WEB_SEARCH,
          Conversion.number(
              "search_context_cost_per_query",
              search.path("search_context_size_medium"),
              TO_THOUSAND));
    }
    if (model.hasNonNull("input_cost_per_request")) {
      rates.put(
          Amount.ZERO,
          Part.REQUEST,
          Conversion.number(
              "input_cost_per_request", model.path("input_cost_per_request"), TO_THOUSAND));
    }
  }

  private static @Nullable Part part(String field) {
    return switch (field) {
      case "input_cost_per_token" -> Part.INPUT;
      case "output_cost_per_token" -> Part.OUTPUT;
      case "cache_read_input_token_cost", "input_cost_per_token_cache_hit" -> Part.CACHE_READ;
      case "cache_creation_input_token_cost" -> Part.CACHE_WRITE;
      case "cache_creation_input_token_cost_above_1hr" -> Part.CACHE_WRITE_1H;
      case "output_cost_per_reasoning_token" -> Part.REASONING;
      case "input_cost_per_audio_token" -> Part.INPUT_AUDIO;
      case "input_cost_per_image_token" -> Part.INPUT_IMAGE;
      case "cache_read_input_audio_token_cost" -> Part.CACHE_READ_AUDIO;
      case "output_cost_per_audio_token" -> Part.OUTPUT_AUDIO;
      case "output_cost_per_image_token" -> Part.OUTPUT_IMAGE;
      case "output_cost_per_video_token" -> Part.OUTPUT_VIDEO;
      default -> null;
    };
  }
}
