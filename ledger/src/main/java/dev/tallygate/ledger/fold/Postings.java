package dev.tallygate.ledger.fold;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.DistinctValues;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.account.Shape;
import dev.tallygate.ledger.account.TrackRecord;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.maximum.Grants;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.window.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds a ledger entry to the counters of the scopes that it concerns. */
public final class Postings {
  private static final Shape LIFETIME = Shape.of(Window.Untimed.NONE);

  /** Kept whether or not a limit needs them, so that a limit added later sees the period so far. */
  private static final List<Shape> USER_SHAPES =
      Stream.of(
              Window.Calendar.HOUR,
              Window.Calendar.DAY,
              Window.Calendar.WEEK,
              Window.Calendar.MONTH)
          .map(Shape::of)
          .toList();

  private static final List<Shape> TEAM_SHAPES =
      Stream.concat(USER_SHAPES.stream(), Stream.of(LIFETIME)).toList();

  private Postings() {}

  public static void post(Event entry, Books books, Policy policy, long at) {
    Account teamAccount = books.edit(Scope.ofTeam(entry.team()));
    Situation situation =
        new Situation(
            books,
            policy,
            policy.team(entry.team()),
            entry,
            Priority.NORMAL,
            teamAccount.timeAt(at));
    List<Account> accounts = new ArrayList<>(2);
    accounts.add(open(teamAccount, TEAM_SHAPES, situation));
    String user = entry.attribute(Event.USER);
    Account userAccount =
        user == null
            ? null
            : open(books.edit(Scope.ofUser(entry.team(), user)), USER_SHAPES, situation);
    if (userAccount != null) {
      accounts.add(userAccount);
    }
    List<Limit> limits = situation.limits();
    for (Limit limit : limits) {
      Scope scope = countedIn(limit, entry);
      if (scope != null) {
        Account account =
            scope.isTeam()
                ? teamAccount
                : scope.isUser() && userAccount != null ? userAccount : books.edit(scope);
        account.keep(limit.metric(), Shape.of(limit), situation.zone(), situation.now());
        if (!accounts.contains(account)) {
          accounts.add(account);
        }
        if (limit.pools() != null && userAccount != null) {
          userAccount.keep(limit.metric(), Shape.of(limit), situation.zone(), situation.now());
        }
      }
    }
    for (Account account : accounts) {
      if (account != teamAccount && account.isNew()) {
        DistinctValues.post(teamAccount, entry, situation.now());
      }
      account.advanceTo(situation.now());
      entry
          .quantities()
          .forEach(
              (metric, amount) -> {
                if (!amount.isZero()) {
                  account.add(metric, amount, entry, situation.zone(), situation.now());
                }
              });
    }
    if (!situation.team().grants().isEmpty()) {
      payFromGrants(limits, situation);
    }
  }

  private static Account open(Account account, List<Shape> shapes, Situation situation) {
    Event entry = situation.event();
    entry
        .quantities()
        .forEach(
            (metric, amount) -> {
              if (!amount.isZero()) {
                boolean level = situation.policy().metrics().kind(metric) == Metric.Kind.LEVEL;
                account.keep(
                    metric, level ? List.of(LIFETIME) : shapes, situation.zone(), situation.now());
              }
            });
    Provenance.Outcome outcome = entry.provenance().outcome();
    if (outcome != null) {
      TrackRecord.post(account, entry, outcome, situation.now());
    }
    return account;
  }

  private static void payFromGrants(List<Limit> limits, Situation situation) {
    for (Limit limit : limits) {
      Scope scope = countedIn(limit, situation.event());
      if (scope != null && limit.enabled()) {
        Grants.pay(limit, scope, situation.event().quantity(limit.metric()), situation);
      }
    }
  }

  /** The scope in which the limit counts the entry; null if it does not count it. */
  public static @Nullable Scope countedIn(Limit limit, Event entry) {
    boolean counts =
        limit.window() != Window.Untimed.CALL
            && !entry.quantity(limit.metric()).isZero()
            && entry.time() >= limit.since()
            && entry.matches(limit.where());
    return counts ? Scope.of(limit, entry) : null;
  }
}
