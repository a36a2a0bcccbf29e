package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.TrackRecord;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.window.Window;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a team or one of its users stands against all of its limits.
 *
 * @param suspension why its calls are refused outright, if they are
 */
public record Overview(
    long at,
    String plan,
    List<Standing> standings,
    @Nullable Amount successRate,
    @Nullable Amount efficiency,
    @Nullable String suspension) {

  /** Reads the books for a caller, of whose event only the team, user and dimensions matter. */
  public static Overview of(
      Books books, Policy policy, Event caller, Priority priority, long clock) {
    Situation situation = Situation.of(books, policy, caller, priority, clock);
    List<Standing> standings = new ArrayList<>();
    for (Limit limit : situation.limits()) {
      // A limit on one model or service is shown as a call for that model or service would meet it.
      Event asking =
          Event.about(
              caller.team(), caller.user(), EventRules.overlay(limit.where(), caller.dimensions()));
      boolean named =
          limit.per() == null
              || limit.window() instanceof Window.Untimed
              || asking.attribute(limit.per()) != null;
      Standing standing =
          named
              ? new Gauge(Situation.of(books, policy, asking, priority, clock)).standing(limit)
              : null;
      if (standing != null) {
        standings.add(standing);
      }
    }
    String suspension =
        situation.adjustments().stream()
            .filter(each -> each.kind() == Adjustment.Kind.SUSPENSION)
            .map(Adjustment::reason)
            .findFirst()
            .orElse(null);
    Account account = situation.callerAccount();
    return new Overview(
        situation.now(),
        situation.team().plan().name(),
        standings,
        TrackRecord.successRate(account, situation.now()),
        TrackRecord.efficiency(account, situation.now()),
        suspension);
  }
}
