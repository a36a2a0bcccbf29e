package dev.tallygate.ledger.account;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.window.Window;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a counter counts. Counters are found by shape rather than by the name of a limit, so that
 * usage outlives changes of limit and plan.
 *
 * @param since usage before this time is left out
 */
public record Shape(Window window, Map<String, String> where, long since) {
  private static final IdentityHashMap<Window, Shape> USUAL = new IdentityHashMap<>();

  static {
    Stream.<Window>concat(Stream.of(Window.Calendar.values()), Stream.of(Window.Untimed.values()))
        .forEach(window -> USUAL.put(window, new Shape(window, Map.of(), 0)));
  }

  public static Shape of(Window window) {
    return of(window, Map.of(), 0);
  }

  /** The usual shapes are shared, which saves memory and makes comparing them quick. */
  public static Shape of(Window window, Map<String, String> where, long since) {
    Shape usual = since == 0 && where.isEmpty() ? USUAL.get(window) : null;
    return usual != null ? usual : new Shape(window, where, since);
  }

  public static Shape of(Limit limit) {
    return of(limit.window(), limit.where(), limit.since());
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
