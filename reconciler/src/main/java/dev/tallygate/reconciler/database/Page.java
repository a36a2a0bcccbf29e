package dev.tallygate.reconciler.database;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.List;

/** A part of a long answer. Its token is the number of rows before it. */
public record Page(int size, long offset) {
  public static final int LONGEST_LIST = 1_000;

  public static Page of(int size, String token, int usual, int most) {
    if (!token.matches("\\d{0,15}")) {
      throw unknownToken(token);
    }
    return new Page(size(size, usual, most), token.isEmpty() ? 0 : Long.parseLong(token));
  }

  /** Checks the size that a caller asked for, where 0 stands for the usual one. */
  public static int size(int asked, int usual, int most) {
    if (asked < 0 || asked > most) {
      throw Refusal.invalid("invalid_field", "pageSize: is " + asked + "; expected 1 to " + most);
    }
    return asked == 0 ? usual : asked;
  }

  public static Refusal unknownToken(String token) {
    return Refusal.invalid(
        "invalid_field",
        "pageToken: " + Refusal.quote(token) + " is not the nextPageToken of an earlier answer");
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
