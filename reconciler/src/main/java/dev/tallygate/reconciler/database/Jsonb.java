package dev.tallygate.reconciler.database;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;

/** Flat maps as {@code jsonb} columns. */
public final class Jsonb {
  /** Stands for NUL, which Postgres cannot store. */
  static final char REPLACEMENT = '\ufffd';

  private static final JsonFactory JSON = new JsonFactory();

  private Jsonb() {}

  /** Strings become JSON strings, and amounts exact JSON numbers. */
  public static String of(Map<String, ?> map) {
    if (map.isEmpty()) {
      return "{}";
    }
    StringBuilder json = new StringBuilder();
    map.forEach(
        (name, value) -> {
          quote(name, json.append(json.isEmpty() ? '{' : ',')).append(':');
          if (value instanceof String text) {
            quote(text, json);
          } else {
            json.append(value);
          }
        });
    return json.append('}').toString();
  }

  private static StringBuilder quote(String text, StringBuilder json) {
    JsonStringEncoder.getInstance()
        .quoteAsString(text.replace('\0', REPLACEMENT), json.append('"'));
    return json.append('"');
  }

  /** Each value as its text, numbers digit for digit. */
  public static Map<String, String> read(String json) {
    Map<String, String> map = new TreeMap<>();
    try (JsonParser parser = JSON.createParser(json)) {
      parser.nextToken();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        map.put(name, parser.getText());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return map;
  }
}
