package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What policy says of one team.
 *
 * @param limits the plan's limits with the team's overrides applied
 * @param users each listed user's limits, with that user's overrides applied on top
 */
public record Team(
    Plan plan,
    Amount stake,
    ZoneId zone,
    List<Limit> limits,
    Map<String, List<Limit>> users,
    List<Grant> grants) {

  /** A team that policy does not list. */
  public static Team on(Plan plan) {
    return new Team(plan, Amount.ZERO, ZoneOffset.UTC, plan.limits(), Map.of(), List.of());
  }

  public List<Limit> limitsOf(@Nullable String user) {
    return user == null ? limits : users.getOrDefault(user, limits);
  }
}
