package dev.tallygate.ledger.decision;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.window.Window;
import java.util.Locale;

/** The words in which decisions and alerts describe a standing. */
public final class Sentences {
  private static final Amount HUNDRED = Amount.of(100);

  private Sentences() {}

  /** Such as "Team acme has used 99,500 of 100,000 llm_tokens this month". */
  static String usage(Standing standing) {
    Amount max = requireNonNull(standing.max());
    String reserved =
        standing.reserved().isZero() ? "" : " and reserved " + standing.reserved().grouped();
    return subject(standing.scope())
        + " has used "
        + standing.used().grouped()
        + reserved
        + " of "
        + max.grouped()
        + " "
        + standing.limit().metric()
        + span(standing.limit().window());
  }

  static String warning(Standing standing) {
    Amount max = requireNonNull(standing.max());
    String share =
        max.isZero()
            ? "over its maximum of 0"
            : percent(standing.taken().dividedBy(max)) + " of " + max.grouped();
    return "Limit "
        + standing.limit().name()
        + " is at "
        + share
        + " "
        + standing.limit().metric()
        + ".";
  }

  static String percent(Amount share) {
    return share.min(Amount.of(1_000_000)).times(HUNDRED).floor() + "%";
  }

  static String subject(Scope scope) {
    if (scope.isTeam()) {
      return "Team " + plain(scope.team());
    }
    return (scope.isUser() ? "User " : "The " + scope.per() + " ")
        + plain(scope.value())
        + " of team "
        + plain(scope.team());
  }

  /** A window as the policy file names it. */
  public static String name(Window window) {
    if (window instanceof Window.Calendar calendar) {
      return calendar.name().toLowerCase(Locale.ROOT);
    } else if (window instanceof Window.AnchoredMonth) {
      return "month";
    } else if (window instanceof Window.Untimed) {
      return window == Window.Untimed.CALL ? "call" : "none";
    }
    return duration(window.length()) + (window instanceof Window.Sliding ? " sliding" : "");
  }

  private static String span(Window window) {
    if (window instanceof Window.Untimed) {
      return "";
    } else if (window == Window.Calendar.DAY) {
      return " today";
    } else if (window instanceof Window.Sliding) {
      return " in the last " + duration(window.length());
    }
    return window instanceof Window.Fixed
        ? " in this window of " + name(window)
        : " this " + name(window);
  }

  private static String duration(long millis) {
    long seconds = millis / 1000;
    if (seconds % 86_400 == 0 && seconds > 86_400) {
      return seconds / 86_400 + "d";
    } else if (seconds % 3600 == 0) {
      return seconds / 3600 + "h";
    }
    return seconds % 60 == 0 ? seconds / 60 + "m" : seconds + "s";
  }

  /**
   * Names stand bare in a sentence unless they could be mistaken for more of it, or for a new line.
   */
  private static String plain(String name) {
    return name.chars().anyMatch(c -> Character.isISOControl(c) || c == ' ')
        ? Refusal.quote(name)
        : name;
  }
}
