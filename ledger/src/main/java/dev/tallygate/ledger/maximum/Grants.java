package dev.tallygate.ledger.maximum;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Counter;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.account.Shape;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Grant;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Amounts on top of a limit's allowance. Usage beyond the allowance is paid from them, and what
 * they have paid is counted beside the usage, in the same window.
 */
public final class Grants {
  private static final Comparator<Grant> SPENDING_ORDER =
      Comparator.comparingInt(Grant::priority)
          .thenComparingLong(Grant::until)
          .thenComparing(Grant::id);

  /** Bounds the work of catching up on a recurring grant that has lain unused. */
  private static final int MAX_ROLLOVERS = 1_000;

  private Grants() {}

  /**
   * What grants add to the limit's maximum: what they have paid in this window, and what is left.
   */
  static Amount added(Limit limit, Scope scope, Situation situation) {
    if (situation.team().grants().isEmpty()) {
      return Amount.ZERO;
    }
    Account account = situation.books().account(scope);
    Amount added = paid(limit, account, situation);
    for (Grant grant : active(limit, scope, situation)) {
      added = added.plus(left(grant, use(grant, account, situation)));
    }
    return added;
  }

  /** Pays for usage that was just added to the limit's counter, or refunds usage taken back. */
  public static void pay(Limit limit, Scope scope, Amount amount, Situation situation) {
    // Levels, slots and per-call ceilings use nothing up: a grant raises them for as long as it
    // lasts.
    if (situation.team().grants().isEmpty()
        || situation.policy().metrics().kind(limit.metric()) != Metric.Kind.SUM) {
      return;
    }
    Amount allowance = Maximums.of(limit, scope, situation).allowance();
    Account account = situation.books().edit(scope);
    long now = situation.now();
    Counter usage = account.counter(limit.metric(), Shape.of(limit), situation.zone(), now);
    Period period = usage.periodAt(situation.event().time(), situation.zone());
    if (allowance == null
        || period.start() > now
        || period.end() + limit.window().linger() <= now) {
      return;
    }
    Amount paid = paid(limit, account, situation);
    Amount owed = usage.used(now).minus(allowance).minus(paid);
    Amount due =
        amount.signum() > 0
            ? owed.clamp(Amount.ZERO, amount)
            : owed.clamp(amount.max(paid.negate()), Amount.ZERO);
    List<Grant> grants = active(limit, scope, situation);
    if (due.signum() < 0) {
      Collections.reverse(grants);
    }
    for (Grant grant : grants) {
      Account.GrantUse use = use(grant, account, situation);
      Amount part = due.clamp(use.spent().negate(), left(grant, use));
      if (!part.isZero()) {
        account.use(
            grant.id(),
            new Account.GrantUse(use.periodStart(), use.carried(), use.spent().plus(part)));
        account.keep(paidName(limit), Shape.of(limit), situation.zone(), now);
        account.add(paidName(limit), part, situation.event(), situation.zone(), now);
        due = due.minus(part);
      }
    }
  }

  private static List<Grant> active(Limit limit, Scope scope, Situation situation) {
    return situation.team().grants().stream()
        .filter(
            grant ->
                grant.limit().equals(limit.name())
                    && grant.from() <= situation.now()
                    && situation.now() < grant.until())
        .filter(
            grant -> grant.user() == null || (scope.isUser() && scope.value().equals(grant.user())))
        .sorted(SPENDING_ORDER)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  /** The grant's use in its current period, after rolling over any periods that have ended. */
  private static Account.GrantUse use(Grant grant, Account account, Situation situation) {
    Window every = requireNonNullElse(grant.every(), Window.Untimed.NONE);
    ZoneId zone = situation.zone();
    long current = every.periodAt(situation.now(), zone).start();
    Account.GrantUse use = account.grants().get(grant.id());
    if (use == null) {
      use =
          new Account.GrantUse(
              every.periodAt(grant.from(), zone).start(), Amount.ZERO, Amount.ZERO);
    }
    for (int i = 0;
        i < MAX_ROLLOVERS && every.periodAt(use.periodStart(), zone).end() <= current;
        i++) {
      Amount carried = left(grant, use).min(grant.rollover());
      boolean settled = use.spent().isZero() && carried.equals(use.carried());
      use =
          new Account.GrantUse(
              settled ? current : every.periodAt(use.periodStart(), zone).end(),
              carried,
              Amount.ZERO);
    }
    return new Account.GrantUse(current, use.carried(), use.spent());
  }

  private static Amount left(Grant grant, Account.GrantUse use) {
    return grant.amount().plus(use.carried()).minus(use.spent()).max(Amount.ZERO);
  }

  private static Amount paid(Limit limit, Account account, Situation situation) {
    return account
        .counter(paidName(limit), Shape.of(limit), situation.zone(), situation.now())
        .used(situation.now())
        .max(Amount.ZERO);
  }

  private static String paidName(Limit limit) {
    return "#granted " + limit.name();
  }
}
