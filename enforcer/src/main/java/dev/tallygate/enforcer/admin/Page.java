package dev.tallygate.enforcer.admin;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One page of a list that is in the order of its names.
 *
 * @param next the name after which the following page begins; empty on the last
 */
record Page<T>(List<T> entries, String next) {
  private static final int USUAL_SIZE = 100;
  private static final int MAX_SIZE = 1_000;

  static <T> Page<T> of(Stream<T> remaining, int pageSize, Function<T, String> name) {
    int size = size(pageSize);
    List<T> entries = remaining.limit(size + 1L).toList();
    return entries.size() <= size
        ? new Page<>(entries, "")
        : new Page<>(entries.subList(0, size), name.apply(entries.get(size - 1)));
  }

  static int size(int asked) {
    if (asked < 0 || asked > MAX_SIZE) {
      throw Refusal.invalid(
          "invalid_field", "pageSize: " + asked + " is not from 1 to " + MAX_SIZE);
    }
    return asked == 0 ? USUAL_SIZE : asked;
  }
}
