package dev.tallygate.ledger.decision;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.account.Counter;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.account.Shape;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.maximum.Maximums;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.reservation.Reservation;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import java.util.Collection;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads standings from the books, for one caller at one moment. */
final class Gauge {
  private final Situation situation;
  private final Collection<Reservation> reservations;
  private final long now;

  Gauge(Situation situation) {
    this.situation = situation;
    this.reservations = situation.books().reservations(situation.event().team());
    this.now = situation.now();
  }

  Situation situation() {
    return situation;
  }

  /** The caller's standing against a limit, or null if the limit does not apply to the caller. */
  @Nullable Standing standing(Limit limit) {
    Event event = situation.event();
    if (!limit.enabled() || !event.matches(limit.where())) {
      return null;
    }
    Scope scope = Scope.of(limit, event);
    if (limit.window() != Window.Untimed.CALL && scope != null) {
      return standing(limit, scope);
    }
    // A call that names no run is a run of its own.
    boolean alone =
        limit.window() == Window.Untimed.CALL
            || (limit.window() == Window.Untimed.NONE
                && !Event.USER.equals(limit.per())
                && kind(limit) == Metric.Kind.SUM);
    if (!alone) {
      return null;
    }
    Scope owner = requireNonNullElse(scope, Scope.ofTeam(situation.event().team()));
    return new Standing(
        limit,
        owner,
        Maximums.of(limit, owner, situation),
        Amount.ZERO,
        Amount.ZERO,
        Period.FOREVER);
  }

  Standing standing(Limit limit, Scope scope) {
    Counter counter = counter(limit, scope);
    Amount used = kind(limit) == Metric.Kind.SLOT ? Amount.ZERO : counter.used(now);
    Amount reserved = Amount.ZERO;
    for (Reservation open : reservations) {
      if (counts(open, limit, scope, counter)) {
        // One that has expired is as good as billed, whether or not that has been logged yet.
        if (open.expiredAt(now)) {
          used = used.plus(open.used(limit.metric()));
        } else {
          reserved = reserved.plus(open.held(limit.metric()));
        }
      }
    }
    return new Standing(
        limit,
        scope,
        Maximums.of(limit, scope, situation),
        used.max(Amount.ZERO),
        reserved,
        period(counter));
  }

  /** Whether the standing is that of the call alone, with no history behind it. */
  boolean isPerCall(Standing standing) {
    return standing.limit().window() == Window.Untimed.CALL
        || Scope.of(standing.limit(), situation.event()) == null;
  }

  /** The first moment by which this much will surely have been freed, or {@link Period#NEVER}. */
  long whenFreed(Standing standing, Amount needed) {
    if (isPerCall(standing)) {
      return Period.NEVER;
    }
    Limit limit = standing.limit();
    Counter counter = counter(limit, standing.scope());
    NavigableMap<Long, Amount> frees = new TreeMap<>();
    if (kind(limit) != Metric.Kind.SLOT) {
      counter.buckets().stream()
          .filter(bucket -> bucket.start() <= now && counter.freesAt(bucket) > now)
          .forEach(bucket -> frees.merge(counter.freesAt(bucket), bucket.amount(), Amount::plus));
    }
    for (Reservation open : reservations) {
      if (counts(open, limit, standing.scope(), counter)) {
        // Only a slot is sure to come back at expiry: other amounts will most likely be billed.
        long at = kind(limit) == Metric.Kind.SLOT ? open.expiresAt() : leavesWindow(open, counter);
        frees.merge(
            at,
            open.expiredAt(now) ? open.used(limit.metric()) : open.held(limit.metric()),
            Amount::plus);
      }
    }
    Amount freed = Amount.ZERO;
    for (Map.Entry<Long, Amount> entry : frees.entrySet()) {
      freed = freed.plus(entry.getValue());
      if (!needed.exceeds(freed)) {
        return entry.getKey();
      }
    }
    return Period.NEVER;
  }

  Metric.Kind kind(Limit limit) {
    return situation.policy().metrics().kind(limit.metric());
  }

  private Counter counter(Limit limit, Scope scope) {
    return situation
        .books()
        .account(scope)
        .counter(limit.metric(), Shape.of(limit), situation.zone(), now);
  }

  /** A reservation counts where its settlement will: in the period in which it began. */
  private boolean counts(Reservation open, Limit limit, Scope scope, Counter counter) {
    return scope.includes(open.asked())
        && !open.held(limit.metric()).isZero()
        && counter.shape().covers(open.asked())
        && (kind(limit) == Metric.Kind.SLOT || leavesWindow(open, counter) > now);
  }

  private long leavesWindow(Reservation open, Counter counter) {
    return counter.periodAt(open.asked().time(), situation.zone()).end()
        + counter.shape().window().linger();
  }

  private Period period(Counter counter) {
    Period period = counter.periodAt(now, situation.zone());
    long linger = counter.shape().window().linger();
    return linger == 0
        ? period
        : new Period(now, Math.min(period.end() + linger, counter.nextFreeing(now)));
  }
}
