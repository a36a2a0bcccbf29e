package dev.tallygate.ledger.policy.governance;

import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Plan;
import dev.tallygate.ledger.policy.Team;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a team admin inside the team's plan. What an operator has allowed beyond the plan may stay
 * or shrink, and never grow.
 */
public final class TeamAdminRules {
  private TeamAdminRules() {}

  /** Refuses a change to this team that only an operator may make. */
  public static void check(PolicyState.Change change, String name) {
    Team before = change.before().policy().team(name);
    Team after = change.after().policy().team(name);
    Set<String> users = new HashSet<>(after.users().keySet());
    for (ItemKey key : change.written().keySet()) {
      if (key.section() == Section.USERS) {
        users.add(key.user());
        if (Overrides.isPreapproved(change.after(), key)
            && !Overrides.isPreapproved(change.before(), key)) {
          throw Refusal.forbidden(
              "preapproved: overrides go above the plan, so only an operator can pre-approve a user");
        }
      }
    }
    check(after.plan(), before.limits(), after.limits(), List.of(), "");
    for (String user : users) {
      check(
          after.plan(),
          before.limitsOf(user),
          after.limitsOf(user),
          after.limits(),
          " for user " + Refusal.quote(user));
    }
  }

  private static void check(
      Plan plan, List<Limit> before, List<Limit> after, List<Limit> ofTeam, String whose) {
    for (Limit planned : plan.limits()) {
      Limit next = named(after, planned.name()).orElse(planned);
      Limit last = named(before, planned.name()).orElse(planned);
      String excess = excess(next, planned);
      boolean allowed =
          excess == null
              || excess(next, last) == null
              || named(ofTeam, planned.name())
                  .filter(team -> excess(next, team) == null)
                  .isPresent();
      if (allowed && next.per() == null && next.since() != last.since()) {
        // Otherwise changing the max back and forth would give the team a fresh allowance at will.
        throw refusal(planned, whose, "the change would start a fresh window", plan);
      }
      if (!allowed) {
        throw refusal(planned, whose, String.valueOf(excess), plan);
      }
    }
  }

  private static Refusal refusal(Limit limit, String whose, String cause, Plan plan) {
    return Refusal.forbidden(
        "limit "
            + Refusal.quote(limit.name())
            + whose
            + ": "
            + cause
            + "; a team admin stays within the plan "
            + Refusal.quote(plan.name())
            + ". Add a limit of your own under another name, or ask an operator");
  }

  private static Optional<Limit> named(List<Limit> limits, String name) {
    return limits.stream().filter(limit -> limit.name().equals(name)).findFirst();
  }

  /** How the limit could admit more than the bound does, or null if it cannot. */
  private static @Nullable String excess(Limit limit, Limit bound) {
    if (!limit.metric().equals(bound.metric())
        || !Objects.equals(limit.per(), bound.per())
        || !limit.where().equals(bound.where())
        || !sameWindow(limit, bound)
        || !Objects.equals(limit.pools(), bound.pools())) {
      return "metric, window, sliding, anchor, per, where and pools must stay as they are";
    }
    if (bound.max() != null && (limit.max() == null || limit.max().exceeds(bound.max()))) {
      return "max "
          + (limit.max() == null ? "unlimited" : limit.max().grouped())
          + " is above "
          + bound.max().grouped();
    }
    if ((bound.enabled() && !limit.enabled())
        || limit.mode().compareTo(bound.mode()) > 0
        || limit.blockFor() < bound.blockFor()) {
      return "enabled, mode and block_for can only become stricter";
    }
    // A dynamic factor can be above or below 1, so neither direction is safe.
    return (limit.staked() && !bound.staked()) || limit.dynamic() != bound.dynamic()
        ? "stake cannot be switched on, nor dynamic changed"
        : null;
  }

  /** Under {@code anchor: change} the same window starts at another time after each change. */
  private static boolean sameWindow(Limit one, Limit other) {
    if (one.since() == 0 || other.since() == 0) {
      return one.since() == other.since() && one.window().equals(other.window());
    }
    return one.window().getClass() == other.window().getClass()
        && one.window().length() == other.window().length();
  }
}
