package dev.tallygate.ledger.account;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.window.Window;
import java.time.ZoneOffset;

/** How many accounts a team has opened today, for its users and for dimension values. */
public final class DistinctValues {
  private static final Shape TODAY = Shape.of(Window.Calendar.DAY);

  /** Counted like a metric, under a name that no metric can have. */
  private static final String OPENED = "#opened";

  private DistinctValues() {}

  public static void post(Account team, Event event, long now) {
    team.keep(OPENED, TODAY, ZoneOffset.UTC, now);
    team.add(OPENED, Amount.ONE, event.at(now), ZoneOffset.UTC, now);
  }

  public static long today(Account team, long now) {
    return team.counter(OPENED, TODAY, ZoneOffset.UTC, now).used(now).toLong();
  }
}
