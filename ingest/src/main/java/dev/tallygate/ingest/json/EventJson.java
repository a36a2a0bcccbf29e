package dev.tallygate.ingest.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import dev.tallygate.v1.Llm;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Reads one event from JSON. Numbers stay the text that they were written as. */
public final class EventJson {
  private static final List<String> FIELDS =
      List.of(
          "id", "source", "team", "user", "time", "quantities", "dimensions", "metadata", "llm");

  /** The maps of an event, which differ in the values that they take. */
  private enum Values {
    AMOUNTS,
    SCALARS,
    ANY
  }

  private EventJson() {}

  /**
   * Reads a text that is one event and nothing else.
   *
   * @throws Refusal naming the field and the cause
   */
  public static SentEvent read(byte[] json) {
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      if (parser.nextToken() == null) {
        throw Refusal.invalid("invalid_json", "event: is empty");
      }
      SentEvent event = read(parser, Times::parse);
      Json.requireEnd(parser);
      return event;
    } catch (IOException e) {
      throw Json.unreadable(e);
    }
  }

  /**
   * Reads the value at whose first token the parser stands, and leaves the parser at its last.
   *
   * @param times turns the text of a time into epoch milliseconds, or refuses
   * @throws Refusal if the value is not an event; the parser can go on to the next
   * @throws IOException if the text is not JSON; the parser cannot
   */
  public static SentEvent read(JsonParser parser, ToLongFunction<String> times) throws IOException {
    JsonToken first = parser.currentToken();
    if (first != JsonToken.START_OBJECT) {
      parser.skipChildren();
      throw wrongType("event", first, "an object");
    }
    JsonStreamContext outside = parser.getParsingContext().getParent();
    try {
      return fields(parser, times);
    } catch (Refusal refusal) {
      while (parser.getParsingContext() != outside && parser.nextToken() != null) {
        parser.skipChildren();
      }
      throw refusal;
    }
  }

  private static SentEvent fields(JsonParser parser, ToLongFunction<String> times)
      throws IOException {
    String id = "";
    String source = "";
    String team = "";
    String user = "";
    Long time = null;
    Map<String, String> quantities = Map.of();
    Map<String, String> dimensions = Map.of();
    Map<String, String> metadata = Map.of();
    Llm llm = null;
    int seen = 0;
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      int field = FIELDS.indexOf(name);
      if (field < 0) {
        throw Refusal.invalid(
            "unknown_field",
            Refusal.quote(name)
                + " is not a field of an event; the nearest is \""
                + Spelling.nearest(name, FIELDS).orElseThrow()
                + "\". Other data belongs under dimensions or metadata");
      }
      if ((seen & (1 << field)) != 0) {
        throw givenTwice(name);
      }
      seen |= 1 << field;
      if (parser.nextToken() == JsonToken.VALUE_NULL) {
        continue;
      }
      switch (name) {
        case "id" -> id = text(parser, name);
        case "source" -> source = text(parser, name);
        case "team" -> team = text(parser, name);
        case "user" -> user = text(parser, name);
        case "time" -> time = times.applyAsLong(text(parser, name));
        case "quantities" -> quantities = map(parser, name, Values.AMOUNTS);
        case "dimensions" -> dimensions = map(parser, name, Values.SCALARS);
        case "metadata" -> metadata = map(parser, name, Values.ANY);
        default -> llm = llm(parser);
      }
    }
    return new SentEvent(team, source, id, user, time, quantities, llm, dimensions, metadata);
  }

  private static String text(JsonParser parser, String field) throws IOException {
    JsonToken token = parser.currentToken();
    if (token != JsonToken.VALUE_STRING && !token.isNumeric()) {
      throw wrongType(field, token, "a string");
    }
    return parser.getText();
  }

  private static Map<String, String> map(JsonParser parser, String field, Values values)
      throws IOException {
    requireObject(parser, field);
    Map<String, String> map = new HashMap<>();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      String value = value(parser, field, name, values);
      if (value != null && map.put(name, value) != null) {
        throw givenTwice(field + " " + Refusal.quote(name));
      }
      if (map.size() > Fields.MAX_ENTRIES) {
        throw Refusal.invalid(
            "invalid_field", field + ": has too many entries; the most is " + Fields.MAX_ENTRIES);
      }
    }
    return map;
  }

  private static @Nullable String value(JsonParser parser, String field, String name, Values values)
      throws IOException {
    JsonToken token = parser.nextToken();
    if (token == JsonToken.VALUE_STRING || token.isNumeric()) {
      return parser.getText();
    }
    if (values == Values.AMOUNTS) {
      throw Refusal.invalid(
          "invalid_quantity",
          field
              + " "
              + Refusal.quote(name)
              + ": is "
              + Json.describe(token)
              + "; expected a number");
    }
    if (token.isStructStart() && values == Values.SCALARS) {
      throw wrongType(field + " " + Refusal.quote(name), token, "a string");
    }
    return token == JsonToken.VALUE_NULL ? null : Json.copy(parser);
  }

  private static Llm llm(JsonParser parser) throws IOException {
    requireObject(parser, "llm");
    Map<String, String> parts = new HashMap<>();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      JsonToken token = parser.nextToken();
      String value =
          switch (name) {
            case "provider" -> text(parser, "llm.provider");
            case "response" ->
                token == JsonToken.VALUE_STRING ? parser.getText() : Json.copy(parser);
            default ->
                throw Refusal.invalid(
                    "unknown_field",
                    "llm: "
                        + Refusal.quote(name)
                        + " is not one of its fields, which are provider and response");
          };
      if (parts.put(name, value) != null) {
        throw givenTwice("llm." + name);
      }
    }
    return Llm.newBuilder()
        .setProvider(parts.getOrDefault("provider", ""))
        .setResponse(parts.getOrDefault("response", ""))
        .build();
  }

  private static void requireObject(JsonParser parser, String field) {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw wrongType(field, parser.currentToken(), "an object");
    }
  }

  private static Refusal wrongType(String field, JsonToken found, String expected) {
    return Refusal.invalid(
        "invalid_field", field + ": is " + Json.describe(found) + "; expected " + expected);
  }

  private static Refusal givenTwice(String field) {
    return Refusal.invalid("duplicate_field", field + ": is given twice");
  }
}
