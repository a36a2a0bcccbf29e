package dev.tallygate.ledger.price;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.JsonErrors;
import dev.tallygate.ledger.syntax.Node;
import java.time.Instant;
import java.util.List;

/**
 * A public price file, turned into the form that the policy file uses.
 *
 * @param format {@code genai-prices} or {@code litellm}
 * @param prices the list of prices
 * @param models how many of the file's models have a price in it
 * @param skipped how many are priced only by the second, image or page, or not at all
 * @param rejected why each model that could not be read was left out
 */
public record PriceFile(
    String format, Node prices, int models, int skipped, List<String> rejected) {
  public static final List<String> FORMATS = List.of("genai-prices", "litellm");

  static final String IMPORTED = "imported";
  static final String PRICES = "prices";

  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .build();

  /**
   * Reads either format, telling them apart by their shape.
   *
   * @throws Refusal if the text is neither, or holds no price that can be used
   */
  public static PriceFile read(String text) {
    JsonNode root = parse(text.startsWith("\uFEFF") ? text.substring(1) : text);
    Conversion conversion = new Conversion();
    PriceFile file;
    if (root.isArray()) {
      GenAiPrices.convert(root, conversion);
      file = conversion.finish(FORMATS.get(0));
    } else {
      LiteLlmPrices.convert(root, conversion);
      file = conversion.finish(FORMATS.get(1));
    }
    if (file.models() == 0) {
      throw invalid(
          "file: holds no prices; expected genai-prices' data.json (a list of providers with models) or LiteLLM's"
              + " model_prices_and_context_window.json (models by name)"
              + (file.rejected().isEmpty() ? "" : "; " + file.rejected().get(0)));
    }
    return file;
  }

  /** What the policy log keeps of it, for {@link PriceBook#read}. */
  public Node stored(long importedAt) {
    return Node.EMPTY
        .with(IMPORTED, Instant.ofEpochMilli(importedAt).toString())
        .with(PRICES, prices);
  }

  static Refusal invalid(String message) {
    return Refusal.invalid("invalid_prices", message);
  }

  private static JsonNode parse(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      JsonLocation place = e.getLocation();
      throw invalid(
          "file: is not JSON"
              + (place == null ? "" : " at line " + place.getLineNr())
              + ": "
              + Refusal.quote(JsonErrors.cause(e)));
    } catch (NumberFormatException e) {
      throw invalid(
          "file: holds a number that cannot be read: "
              + Refusal.quote(String.valueOf(e.getMessage())));
    }
  }
}
