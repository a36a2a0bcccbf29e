package dev.tallygate.ledger.provider;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.JsonErrors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Reads usage out of a provider's response as it came. */
public final class ProviderResponses {
  private static final int MAX_DEPTH = 200;
  private static final String DATA = "data:";
  private static final ObjectMapper JSON =
      new ObjectMapper(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
                  .build())
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  private ProviderResponses() {}

  /**
   * Reads a whole response, the final chunk of a stream, an array of chunks, or the text of a
   * stream of server-sent events, bare or as a JSON string.
   *
   * @throws Refusal naming the field and the cause
   */
  public static ProviderUsage read(String provider, String responseJson) {
    String name = provider.strip().toLowerCase(Locale.ROOT);
    return switch (name) {
      case "openai" -> OpenAiResponse.read(chunks(responseJson)).usage(name);
      case "anthropic" -> AnthropicResponse.read(chunks(responseJson)).usage(name);
      case "google", "gemini" -> GeminiResponse.read(chunks(responseJson)).usage("google");
      default ->
          throw Refusal.invalid(
              "invalid_field",
              "llm.provider: " + Refusal.quote(provider) + " is not openai, anthropic or google");
    };
  }

  static Refusal invalid(String cause) {
    return Refusal.invalid("invalid_field", "llm.response: " + cause);
  }

  private static List<JsonNode> chunks(String response) {
    List<JsonNode> values = values(response);
    if (values.size() == 1 && values.get(0).isTextual()) {
      values = values(values.get(0).asText());
    }
    if (values.isEmpty()) {
      throw Refusal.invalid("missing_field", "llm.response: is required");
    }
    List<JsonNode> chunks = new ArrayList<>();
    for (JsonNode value : values) {
      if (value.isArray()) {
        value.forEach(chunks::add);
      } else {
        chunks.add(value);
      }
    }
    return chunks;
  }

  private static List<JsonNode> values(String text) {
    List<JsonNode> values = new ArrayList<>();
    try (JsonParser parser = JSON.createParser(withoutEventFraming(text.strip()))) {
      while (parser.nextToken() != null) {
        values.add(JSON.readTree(parser));
      }
    } catch (JsonProcessingException e) {
      throw invalid(
          "is neither JSON nor a stream of server-sent events: "
              + Refusal.quote(JsonErrors.cause(e)));
    } catch (IOException | NumberFormatException e) {
      throw invalid("cannot be read: " + Refusal.quote(String.valueOf(e.getMessage())));
    }
    return values;
  }

  private static String withoutEventFraming(String text) {
    if (!text.startsWith(DATA)
        && !text.startsWith("event:")
        && !text.startsWith("id:")
        && !text.startsWith(":")) {
      return text;
    }
    return text.lines()
        .filter(line -> line.startsWith(DATA))
        .map(line -> line.substring(DATA.length()).strip())
        .filter(data -> !data.equals("[DONE]"))
        .collect(Collectors.joining("\n"));
  }
}
