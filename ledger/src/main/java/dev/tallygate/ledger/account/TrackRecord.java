package dev.tallygate.ledger.account;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.window.Window;
import java.time.Duration;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** How a scope's settled work has gone over the last 30 days. */
public final class TrackRecord {
  private static final Shape THIRTY_DAYS =
      Shape.of(new Window.Sliding(Duration.ofDays(30).toMillis()));

  // Counted like metrics, under names that no metric can have.
  private static final String SETTLED = "#settled";
  private static final String SUCCEEDED = "#succeeded";
  private static final String USEFUL = "#useful";
  private static final String JUDGED = "#judged";

  private TrackRecord() {}

  public static void post(Account account, Event event, Provenance.Outcome outcome, long now) {
    Amount sign = event.provenance().origin() == Origin.REVERSAL ? Amount.of(-1) : Amount.ONE;
    add(account, SETTLED, sign, event, now);
    if (outcome.success()) {
      add(account, SUCCEEDED, sign, event, now);
    }
    if (outcome.usefulOutput() != null) {
      add(account, USEFUL, outcome.usefulOutput().times(sign), event, now);
      add(account, JUDGED, event.quantity(Metric.TOKENS), event, now);
    }
  }

  /** The share of settlements that succeeded; null if there were none. */
  public static @Nullable Amount successRate(Account account, long now) {
    return ratio(account, SUCCEEDED, SETTLED, now);
  }

  /** Useful output over tokens, among the settlements that reported it; null if none did. */
  public static @Nullable Amount efficiency(Account account, long now) {
    return ratio(account, USEFUL, JUDGED, now);
  }

  private static void add(Account account, String name, Amount amount, Event event, long now) {
    account.keep(name, THIRTY_DAYS, ZoneOffset.UTC, now);
    account.add(name, amount, event, ZoneOffset.UTC, now);
  }

  private static @Nullable Amount ratio(Account account, String part, String whole, long now) {
    Amount total = account.counter(whole, THIRTY_DAYS, ZoneOffset.UTC, now).used(now);
    return total.signum() <= 0
        ? null
        : account.counter(part, THIRTY_DAYS, ZoneOffset.UTC, now).used(now).dividedBy(total);
  }
}
