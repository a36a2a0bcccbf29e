package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.ledger.syntax.Scalars;
import dev.tallygate.ledger.window.Window;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Windows as a policy file writes them. */
public final class Windows {
  private static final long SHORTEST = Duration.ofSeconds(1).toMillis();
  private static final long LONGEST = Duration.ofDays(31).toMillis();
  private static final Map<String, Window> NAMED = new LinkedHashMap<>();

  static {
    Stream.<Window>concat(Stream.of(Window.Calendar.values()), Stream.of(Window.Untimed.values()))
        .forEach(window -> NAMED.put(text(window), window));
  }

  private Windows() {}

  /** Before any anchor or sliding is applied. */
  static Window read(Node node) {
    String text = node.text().strip().toLowerCase(Locale.ROOT);
    Window named = NAMED.get(text);
    if (named != null) {
      return named;
    }
    if (text.isEmpty() || !Character.isDigit(text.charAt(0))) {
      throw node.error(
          Refusal.quote(text)
              + " is not a window; "
              + Node.hint(text, NAMED.keySet())
              + ", or a duration such as 10m");
    }
    long length = node.duration();
    if (length < SHORTEST || length > LONGEST) {
      throw node.error(
          Refusal.quote(text) + " is not between 1s and 31d; for a calendar month write month");
    }
    return new Window.Fixed(length, 0);
  }

  static Window anchored(Window window, long anchor) {
    return window == Window.Calendar.MONTH
        ? new Window.AnchoredMonth(anchor)
        : new Window.Fixed(window.length(), anchor);
  }

  /** The value of {@code window} that gives it. */
  public static String text(Window window) {
    if (window instanceof Enum<?> named) {
      return named.name().toLowerCase(Locale.ROOT);
    }
    return window instanceof Window.AnchoredMonth ? "month" : Scalars.durationText(window.length());
  }
}
