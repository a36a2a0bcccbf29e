package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A multiplier with a reason and an expiry. It applies to the limits of every call that it matches.
 *
 * @param team null for all teams
 * @param where the {@code user} or dimension values that a call must have; empty for any call
 * @param limit the one limit that it changes, or null for all
 * @param metric the one metric that it concerns, or null for all
 * @param factor unused by a suspension, which denies the calls that it matches
 * @param until the end of its full effect, or {@link dev.tallygate.ledger.window.Period#NEVER}
 * @param ramp milliseconds after {@code until} over which the factor returns to 1
 * @param every milliseconds after which it all repeats; 0 for once
 * @param pending whether it still awaits approval, and so has no effect
 * @param review whether its subject is flagged for an admin to look at
 * @param reauthenticate whether decisions ask for fresh authentication
 */
public record Adjustment(
    String id,
    Kind kind,
    @Nullable String team,
    Map<String, String> where,
    @Nullable String limit,
    @Nullable String metric,
    Amount factor,
    long from,
    long until,
    long ramp,
    long every,
    String reason,
    boolean pending,
    boolean review,
    boolean reauthenticate) {

  /** Why limits are adjusted. */
  public enum Kind {
    OVERRIDE,
    MAINTENANCE,
    PENALTY,
    SUSPENSION
  }

  public boolean activeAt(long now) {
    return !pending && now >= from && now < endAt(now);
  }

  /** When the occurrence that began last before {@code now} is over, ramp included. */
  public long endAt(long now) {
    long repeats = every == 0 ? 0 : Math.max(0, now - from) / every;
    return until + repeats * every + ramp;
  }

  public Amount factorAt(long now) {
    if (!activeAt(now)) {
      return Amount.ONE;
    }
    long left = endAt(now) - now;
    return left >= ramp
        ? factor
        : Amount.ONE.plus(
            factor.minus(Amount.ONE).times(Amount.of(left)).dividedBy(Amount.of(ramp)));
  }
}
