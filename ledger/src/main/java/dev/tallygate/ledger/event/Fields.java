package dev.tallygate.ledger.event;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The bounds on users' text, which keep every record small and storable in Postgres. */
public final class Fields {
  public static final int MAX_NAME = 256;
  public static final int MAX_VALUE = 1024;
  public static final int MAX_ENTRIES = 64;
  private static final int MAX_MAP_TEXT = 16 * 1024;

  private Fields() {}

  public static String required(String field, String text) {
    if (text.isBlank()) {
      throw Refusal.invalid("missing_field", field + ": is required");
    }
    return optional(field, text, MAX_NAME);
  }

  public static String optional(String field, String text, int maxLength) {
    String fault = fault(text, maxLength);
    if (fault != null) {
      throw Refusal.invalid("invalid_field", field + ": " + fault);
    }
    return text;
  }

  /** A checked copy of names and values. */
  public static Map<String, String> map(String field, Map<String, String> map, int maxValue) {
    if (map.isEmpty()) {
      return Map.of();
    }
    requireFew(field, map);
    long text = 0;
    for (Map.Entry<String, String> entry : map.entrySet()) {
      String name = entry.getKey();
      String nameFault = name.isEmpty() ? "is empty" : fault(name, MAX_NAME);
      String fault =
          nameFault == null ? fault(entry.getValue(), maxValue) : "the name " + nameFault;
      if (fault != null) {
        throw Refusal.invalid("invalid_field", field + " " + Refusal.quote(name) + ": " + fault);
      }
      text += name.length() + entry.getValue().length();
    }
    if (text > MAX_MAP_TEXT) {
      throw Refusal.invalid(
          "invalid_field", field + ": has " + text + " characters; the most is " + MAX_MAP_TEXT);
    }
    return Map.copyOf(map);
  }

  static Map<String, String> metadata(Map<String, String> metadata) {
    return map("metadata", metadata, MAX_MAP_TEXT);
  }

  static void requireFew(String field, Map<String, String> map) {
    if (map.size() > MAX_ENTRIES) {
      throw Refusal.invalid(
          "invalid_field", field + ": has " + map.size() + " entries; the most is " + MAX_ENTRIES);
    }
  }

  private static @Nullable String fault(String text, int maxLength) {
    if (text.length() > maxLength) {
      return "has " + text.length() + " characters; the most is " + maxLength;
    }
    int at = 0;
    while (at < text.length()) {
      int c = text.codePointAt(at);
      if (c == 0) {
        return "contains a NUL character";
      }
      // UTF-8 would turn any such half into "?", making different texts equal.
      if (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE) {
        return "contains half of a surrogate pair";
      }
      at += Character.charCount(c);
    }
    return null;
  }
}
