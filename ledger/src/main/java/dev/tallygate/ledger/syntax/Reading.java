package dev.tallygate.ledger.syntax;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Tells JSON from YAML, reads JSON, and holds the bounds and checks that both share. */
final class Reading {
  static final int MAX_CHARACTERS = 64 * 1024 * 1024;
  static final int MAX_VALUES = 4_000_000;
  static final int MAX_DEPTH = 32;

  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();
  private static final Pattern LOOKS_LIKE_JSON = Pattern.compile("\\s*+\\{\\s*+[\"}]");

  private final JsonParser parser;
  private final boolean withLines;
  private int values;

  private Reading(JsonParser parser, boolean withLines) {
    this.parser = parser;
    this.withLines = withLines;
  }

  static Value any(String written) {
    if (written.length() > MAX_CHARACTERS) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_large",
          "policy: has " + written.length() + " characters; the most is " + MAX_CHARACTERS);
    }
    String text = written.startsWith("\uFEFF") ? written.substring(1) : written;
    if (!LOOKS_LIKE_JSON.matcher(text).lookingAt()) {
      return YamlReading.read(text);
    }
    // YAML parsers refuse some JSON (tabs, long lines), and some YAML only begins like JSON.
    try {
      return json(text, true);
    } catch (JsonProcessingException notJson) {
      try {
        return YamlReading.read(text);
      } catch (Refusal notYaml) {
        JsonLocation where = notJson.getLocation();
        throw error(
            where == null ? 0 : where.getLineNr(),
            "not valid JSON: " + Refusal.quote(JsonErrors.cause(notJson)));
      }
    }
  }

  static Value stored(String json) {
    try {
      return json(json, false);
    } catch (JsonProcessingException e) {
      throw error(0, "a stored item is not valid JSON: " + Refusal.quote(JsonErrors.cause(e)));
    }
  }

  private static Value json(String text, boolean withLines) throws JsonProcessingException {
    try (JsonParser parser = JSON.createParser(text)) {
      Reading reading = new Reading(parser, withLines);
      parser.nextToken();
      Value value = reading.value(0);
      if (parser.nextToken() != null) {
        throw error(reading.line(), "more follows the end of the document");
      }
      return value;
    } catch (JsonProcessingException e) {
      throw e;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Value value(int depth) throws IOException {
    int line = line();
    requireBounded(line, depth, ++values);
    JsonToken token = parser.currentToken();
    if (token == JsonToken.START_OBJECT) {
      Map<String, Value> entries = new LinkedHashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String key = parser.currentName();
        int keyLine = line();
        parser.nextToken();
        put(entries, storable(key, keyLine), value(depth + 1).at(keyLine));
      }
      return Value.mapping(entries, line);
    }
    if (token == JsonToken.START_ARRAY) {
      List<Value> children = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        children.add(value(depth + 1));
      }
      return Value.list(children, line);
    }
    if (token == null || token == JsonToken.VALUE_NULL) {
      return Value.absent(line);
    }
    return token == JsonToken.VALUE_STRING
        ? Value.string(storable(parser.getText(), line), line)
        : Value.unquoted(parser.getText(), line);
  }

  private int line() {
    return withLines ? parser.currentTokenLocation().getLineNr() : 0;
  }

  static void requireBounded(int line, int depth, long values) {
    if (depth > MAX_DEPTH) {
      throw error(line, "is nested more than " + MAX_DEPTH + " deep");
    }
    if (values > MAX_VALUES) {
      throw error(line, "the document has more than " + MAX_VALUES + " values");
    }
  }

  static void put(Map<String, Value> entries, String key, Value value) {
    Value first = entries.putIfAbsent(key, value);
    if (first != null) {
      throw error(
          value.line(),
          Refusal.quote(key) + " is given twice, first on line " + first.line() + "; keep one");
    }
  }

  /** Escapes can spell what neither UTF-8 nor Postgres can hold. */
  static String storable(String text, int line) {
    if (text.codePoints()
        .anyMatch(c -> c == 0 || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE))) {
      throw error(
          line, Refusal.quote(text) + " contains a NUL character or half of a surrogate pair");
    }
    return text;
  }

  static Refusal error(int line, String problem) {
    return Refusal.invalid("invalid_policy", line > 0 ? "line " + line + ": " + problem : problem);
  }
}
