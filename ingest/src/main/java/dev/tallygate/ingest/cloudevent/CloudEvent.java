package dev.tallygate.ingest.cloudevent;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tallygate.ingest.json.Json;
import dev.tallygate.ingest.json.Times;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What metering needs of a CloudEvent.
 *
 * @param subject empty if it has none
 * @param data missing if it has none, and text if it is not JSON
 */
public record CloudEvent(
    String id, String source, String type, String subject, @Nullable Long time, JsonNode data) {
  /** Starts the name of each attribute's header in binary mode, as Kafka spells it. */
  public static final String HEADER_PREFIX = "ce_";

  private static final String CONTENT_TYPE = "content-type";

  /** The headers that can change how a payload is read. */
  public static final Set<String> HEADERS =
      Set.of(
          CONTENT_TYPE, "ce_specversion", "ce_id", "ce_source", "ce_type", "ce_subject", "ce_time");

  private static final String SPECVERSION = "specversion";
  private static final byte[] MARK = ('"' + SPECVERSION + '"').getBytes(StandardCharsets.UTF_8);

  /** Numbers are parsed here, so their length keeps Jackson's own small bound. */
  private static final ObjectReader TREES =
      JsonMapper.builder(
              Json.FACTORY
                  .rebuild()
                  .streamReadConstraints(
                      Json.FACTORY.streamReadConstraints().rebuild().maxNumberLength(1000).build())
                  .build())
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build()
          .reader();

  /** Whether the attributes are in the headers and the payload is only the data. */
  public static boolean isBinary(Map<String, String> headers) {
    return headers.containsKey(HEADER_PREFIX + SPECVERSION)
        && !mediaType(headers.get(CONTENT_TYPE)).startsWith("application/cloudevents");
  }

  /**
   * Whether this is a JSON object with a {@code specversion}, which Tallygate's own events lack.
   */
  public static boolean isStructured(byte[] json) {
    if (!hasMark(json)) {
      return false;
    }
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          if (name.equals(SPECVERSION)) {
            return true;
          }
          parser.nextToken();
          parser.skipChildren();
        }
      }
      return false;
    } catch (IOException e) {
      throw Json.unreadable(e);
    }
  }

  /**
   * Reads either mode.
   *
   * @throws Refusal naming the attribute and the cause
   */
  public static CloudEvent read(byte[] payload, Map<String, String> headers) {
    if (isBinary(headers)) {
      return of(
          name -> headers.getOrDefault(HEADER_PREFIX + name, ""),
          data(payload, headers.get(CONTENT_TYPE)));
    }
    JsonNode event = tree(payload);
    if (!event.isObject()) {
      throw Refusal.invalid(
          "invalid_field", "event: expected a CloudEvent, which is a JSON object");
    }
    JsonNode data =
        event.hasNonNull("data_base64")
            ? data(base64(attribute(event, "data_base64")), attribute(event, "datacontenttype"))
            : event.path("data");
    return of(name -> attribute(event, name), data);
  }

  private static CloudEvent of(UnaryOperator<String> attributes, JsonNode data) {
    String version = required(attributes, SPECVERSION);
    if (!version.equals("1.0") && !version.equals("0.3")) {
      throw Refusal.invalid(
          "invalid_field", "specversion: is " + Refusal.quote(version) + "; expected \"1.0\"");
    }
    String time = attributes.apply("time");
    return new CloudEvent(
        required(attributes, "id"),
        required(attributes, "source"),
        required(attributes, "type"),
        attributes.apply("subject"),
        time.isEmpty() ? null : Times.parse(time),
        data);
  }

  private static String required(UnaryOperator<String> attributes, String name) {
    String value = attributes.apply(name);
    if (value.isEmpty()) {
      throw Refusal.invalid("missing_field", name + ": is required in a CloudEvent");
    }
    return value;
  }

  private static String attribute(JsonNode event, String name) {
    JsonNode value = event.path(name);
    if (value.isContainerNode()) {
      throw Refusal.invalid(
          "invalid_field", name + ": is " + Json.describe(value.asToken()) + "; expected a string");
    }
    return value.isNull() ? "" : value.asText();
  }

  private static JsonNode data(byte[] bytes, @Nullable String contentType) {
    if (bytes.length == 0) {
      return MissingNode.getInstance();
    }
    String type = mediaType(contentType);
    return type.isEmpty() || type.endsWith("json")
        ? tree(bytes)
        : TextNode.valueOf(new String(bytes, StandardCharsets.UTF_8));
  }

  private static String mediaType(@Nullable String contentType) {
    return contentType == null
        ? ""
        : contentType.split(";", -1)[0].strip().toLowerCase(Locale.ROOT);
  }

  private static JsonNode tree(byte[] json) {
    try {
      return TREES.readTree(json);
    } catch (IOException e) {
      throw Json.unreadable(e);
    } catch (NumberFormatException e) {
      throw Refusal.invalid("invalid_json", "JSON: has a number whose exponent is too large");
    }
  }

  private static byte[] base64(String text) {
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw Refusal.invalid("invalid_field", "data_base64: is not Base64");
    }
  }

  /** Spares most events a second parse. */
  private static boolean hasMark(byte[] json) {
    for (int at = 0; at <= json.length - MARK.length; at++) {
      if (json[at + 2] == MARK[2]
          && Arrays.equals(json, at, at + MARK.length, MARK, 0, MARK.length)) {
        return true;
      }
    }
    return false;
  }
}
