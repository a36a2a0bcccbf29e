package dev.tallygate.ledger.maximum;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Cap;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.Team;
import dev.tallygate.ledger.window.Window;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Who is asking, and when, under which policy: all that a limit's maximum and usage depend on.
 *
 * @param event the call or event; only its team, user and dimensions matter here
 */
public record Situation(
    Books books, Policy policy, Team team, Event event, Priority priority, long now) {
  private static final String CAP = "emergency-cap";

  /** The situation at the team's own time, which never steps back with the clock. */
  public static Situation of(
      Books books, Policy policy, Event event, Priority priority, long clock) {
    return new Situation(
        books,
        policy,
        policy.team(event.team()),
        event,
        priority,
        books.timeOf(event.team(), clock));
  }

  public ZoneId zone() {
    return team.zone();
  }

  /** The caller's limits, plus one for each emergency cap that none of them would carry. */
  public List<Limit> limits() {
    List<Limit> limits = team.limitsOf(event.user());
    for (Cap cap : policy.settings().caps()) {
      Window window = cap.window();
      if (window != null && limits.stream().noneMatch(limit -> carries(limit, cap))) {
        limits = new ArrayList<>(limits);
        limits.add(
            new Limit(
                CAP,
                cap.metric(),
                null,
                window,
                0,
                null,
                Map.of(),
                Limit.Mode.HARD,
                true,
                null,
                0,
                false,
                false,
                null));
      }
    }
    return limits;
  }

  private static boolean carries(Limit limit, Cap cap) {
    return limit.enabled()
        && limit.mode() == Limit.Mode.HARD
        && limit.per() == null
        && limit.where().isEmpty()
        && limit.since() == 0
        && limit.metric().equals(cap.metric())
        && limit.window().equals(cap.window());
  }

  /** The adjustments in effect for this caller. */
  public List<Adjustment> adjustments() {
    List<Adjustment> all = policy.adjustments().of(event.team());
    return all.isEmpty()
        ? all
        : all.stream().filter(each -> each.activeAt(now) && event.matches(each.where())).toList();
  }

  /** The account of the user, or of the team when there is none. */
  public Account callerAccount() {
    return books.account(
        event.user() == null
            ? Scope.ofTeam(event.team())
            : Scope.ofUser(event.team(), event.user()));
  }
}
