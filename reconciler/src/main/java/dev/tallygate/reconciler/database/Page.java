package dev.tallygate.reconciler.database;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.List;

/** A part of a long answer. Its token is the number of rows before it. */
public record Page(int size, long offset) {
  public static final int LONGEST_LIST = 1_000;

  public static Page of(int size, String token, int usual, int most) {
    if (size < 0 || size > most) {
      throw Refusal.invalid("invalid_field", "pageSize: is " + size + "; expected 1 to " + most);
    }
    if (!token.matches("\\d{0,15}")) {
      throw Refusal.invalid(
          "invalid_field",
          "pageToken: " + Refusal.quote(token) + " is not the nextPageToken of an earlier answer");
    }
    return new Page(size == 0 ? usual : size, token.isEmpty() ? 0 : Long.parseLong(token));
  }

  /** Asks for one row more than the page has, to learn whether there is another. */
  public String clause() {
    return " limit " + (size + 1) + " offset " + offset;
  }

  public <T> List<T> rows(List<T> found) {
    return found.subList(0, Math.min(size, found.size()));
  }

  public String nextToken(List<?> found) {
    return found.size() > size ? Long.toString(offset + size) : "";
  }
}
