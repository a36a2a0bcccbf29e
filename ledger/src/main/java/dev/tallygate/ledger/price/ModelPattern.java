package dev.tallygate.ledger.price;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A model's name, in any case: exact, with {@code *} for any text, or {@code /a regex/}. */
final class ModelPattern {
  private final String text;
  private final List<String> literals;
  private final @Nullable Pattern regex;

  /** Throws {@link java.util.regex.PatternSyntaxException} for a malformed regular expression. */
  ModelPattern(String text) {
    this.text = text;
    boolean slashed = text.length() > 2 && text.startsWith("/") && text.endsWith("/");
    this.regex =
        slashed
            ? Pattern.compile(text.substring(1, text.length() - 1), Pattern.CASE_INSENSITIVE)
            : null;
    this.literals = slashed ? List.of() : List.of(text.toLowerCase(Locale.ROOT).split("\\*", -1));
  }

  /** The one lower-case name that it matches, if there is only one. */
  @Nullable String exactName() {
    return literals.size() == 1 ? literals.get(0) : null;
  }

  /** Higher for a pattern that says more about the name. */
  int precision() {
    if (regex != null) {
      return Integer.MAX_VALUE - 1;
    }
    return exactName() != null ? Integer.MAX_VALUE : text.length() - literals.size() + 1;
  }

  boolean matches(String lowerCaseName) {
    if (regex != null) {
      return regex.matcher(lowerCaseName).find();
    }
    String head = literals.get(0);
    if (literals.size() == 1 || !lowerCaseName.startsWith(head)) {
      return lowerCaseName.equals(head);
    }
    int at = head.length();
    for (String literal : literals.subList(1, literals.size() - 1)) {
      int found = lowerCaseName.indexOf(literal, at);
      if (found < 0) {
        return false;
      }
      at = found + literal.length();
    }
    String tail = literals.get(literals.size() - 1);
    return lowerCaseName.length() - tail.length() >= at && lowerCaseName.endsWith(tail);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ModelPattern pattern && text.equals(pattern.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
