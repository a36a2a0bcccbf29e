package dev.tallygate.ledger.decision;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** Raises an alert once for each threshold and period, and when a budget will run out early. */
public final class Thresholds {
  /** A trend means little until this part of the period has gone by. */
  private static final int TREND_FROM_PART = 10;

  private Thresholds() {}

  /** The alerts that a changed account has come to, which it then remembers having sent. */
  public static List<Alert> raise(Books books, Policy policy, Scope scope, long clock) {
    List<Alert> alerts = new ArrayList<>(0);
    String user = scope.isUser() ? scope.value() : null;
    for (Limit limit : policy.team(scope.team()).limitsOf(user)) {
      // Rate limits and slots are meant to be run against all day.
      if (limit.enabled()
          && limit.mode() != Limit.Mode.SHADOW
          && scope.per().equals(requireNonNullElse(limit.per(), ""))
          && limit.window() != Window.Untimed.CALL
          && !Denial.isRate(limit)
          && policy.metrics().kind(limit.metric()) != Metric.Kind.SLOT) {
        Event asking =
            Event.about(scope.team(), user, EventRules.overlay(limit.where(), subject(scope)));
        Situation situation = Situation.of(books, policy, asking, Priority.NORMAL, clock);
        raise(new Gauge(situation).standing(limit, scope), situation, alerts);
      }
    }
    return alerts;
  }

  private static void raise(Standing standing, Situation situation, List<Alert> alerts) {
    Amount max = standing.max();
    if (max == null || standing.used().isZero()) {
      return;
    }
    Limit limit = standing.limit();
    long period = periodStart(standing, situation);
    Account.AlertMark kept = situation.books().account(standing.scope()).marks().get(limit.name());
    Account.AlertMark mark =
        kept == null || kept.periodStart() != period || max.exceeds(kept.max())
            ? new Account.AlertMark(period, max, Amount.ZERO, false)
            : kept;
    int before = alerts.size();
    Amount reached = mark.share();
    for (Amount share : situation.policy().settings().answers().alertAt()) {
      if (share.exceeds(reached) && standing.used().reaches(share, max)) {
        reached = share;
        alerts.add(
            alert(
                Alert.Kind.THRESHOLD,
                standing,
                mark,
                share,
                situation.now(),
                Sentences.usage(standing)
                    + ", reaching "
                    + Sentences.percent(share)
                    + " of the limit "
                    + limit.name()
                    + "."));
      }
    }
    boolean forecast = mark.forecast();
    OptionalLong exhausted = standing.exhaustedAt(situation.now());
    if (!forecast
        && reached.isZero()
        && exhausted.isPresent()
        && isBudgetWithTrend(standing, situation)) {
      forecast = true;
      alerts.add(
          alert(
              Alert.Kind.FORECAST,
              standing,
              mark,
              Amount.ONE,
              situation.now(),
              Sentences.usage(standing)
                  + ", and at this pace will run out at "
                  + Instant.ofEpochMilli(exhausted.getAsLong()).truncatedTo(ChronoUnit.MINUTES)
                  + "."));
    }
    if (alerts.size() > before) {
      situation
          .books()
          .edit(standing.scope())
          .mark(limit.name(), new Account.AlertMark(period, mark.max(), reached, forecast));
    }
  }

  private static boolean isBudgetWithTrend(Standing standing, Situation situation) {
    Period period = standing.period();
    return situation.policy().metrics().includes(standing.limit().metric(), Metric.COST)
        && (situation.now() - period.start()) * TREND_FROM_PART >= period.end() - period.start();
  }

  /**
   * A sliding window alerts afresh after each of its lengths, and a limit with no window each
   * month.
   */
  private static long periodStart(Standing standing, Situation situation) {
    Window window = standing.limit().window();
    if (window instanceof Window.Sliding) {
      return situation.now() - Math.floorMod(situation.now(), window.length());
    }
    return window == Window.Untimed.NONE
        ? Window.Calendar.MONTH.periodAt(situation.now(), situation.zone()).start()
        : standing.period().start();
  }

  private static Alert alert(
      Alert.Kind kind,
      Standing standing,
      Account.AlertMark mark,
      Amount share,
      long now,
      String message) {
    Scope scope = standing.scope();
    Limit limit = standing.limit();
    String id =
        Alert.idOf(
            kind,
            scope.team(),
            scope.per(),
            scope.value(),
            limit.name(),
            mark.periodStart(),
            mark.max(),
            share);
    return new Alert(
        id,
        kind,
        now,
        scope.team(),
        subject(scope),
        limit.name(),
        limit.metric(),
        message,
        Map.of("used", standing.used(), "max", requireNonNull(standing.max()), "threshold", share));
  }

  private static Map<String, String> subject(Scope scope) {
    return scope.isTeam() ? Map.of() : Map.of(scope.per(), scope.value());
  }
}
