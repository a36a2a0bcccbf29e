package dev.tallygate.ledger.syntax;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A value without its place in a document, so that aliases can share it.
 *
 * @param keys a mapping's keys, in the order of its children
 * @param line where it was written; 0 if it does not come from a user's text
 */
record Value(Shape shape, String text, List<String> keys, List<Value> children, int line) {
  private static final Pattern JSON_LITERAL =
      Pattern.compile("true|false|-?(0|[1-9][0-9]{0,39})(\\.[0-9]{1,40})?");

  enum Shape {
    ABSENT,
    /** A number or a boolean, which is written back without quotes. */
    LITERAL,
    STRING,
    LIST,
    MAPPING
  }

  static Value absent(int line) {
    return new Value(Shape.ABSENT, "", List.of(), List.of(), line);
  }

  static Value string(String text, int line) {
    return new Value(Shape.STRING, text, List.of(), List.of(), line);
  }

  static Value unquoted(String text, int line) {
    return new Value(
        isLiteral(text) ? Shape.LITERAL : Shape.STRING, text, List.of(), List.of(), line);
  }

  static boolean isLiteral(String text) {
    return JSON_LITERAL.matcher(text).matches();
  }

  static Value list(List<Value> children, int line) {
    return new Value(Shape.LIST, "", List.of(), List.copyOf(children), line);
  }

  static Value mapping(Map<String, Value> entries, int line) {
    return new Value(
        Shape.MAPPING, "", List.copyOf(entries.keySet()), List.copyOf(entries.values()), line);
  }

  Value at(int otherLine) {
    return otherLine == line ? this : new Value(shape, text, keys, children, otherLine);
  }
}
