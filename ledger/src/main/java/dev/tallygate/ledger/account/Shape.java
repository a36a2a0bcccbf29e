package dev.tallygate.ledger.account;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.window.Window;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a counter counts. Counters are found by shape rather than by the name of a limit, so that
 * usage outlives changes of limit and plan.
 *
 * @param since usage before this time is left out
 */
public record Shape(Window window, Map<String, String> where, long since) {
  public static Shape of(Window window) {
    return new Shape(window, Map.of(), 0);
  }

  public static Shape of(Limit limit) {
    return new Shape(limit.window(), limit.where(), limit.since());
  }

  /** Written out because every posting compares shapes many times. */
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Shape shape
            && since == shape.since
            && window.equals(shape.window)
            && where.equals(shape.where));
  }

  @Override
  public int hashCode() {
    return Objects.hash(window, where, since);
  }

  public boolean covers(Event event) {
    return event.time() >= since && event.matches(where);
  }
}
