package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Period;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The parts of policy that hold for all teams. Times are in milliseconds.
 *
 * @param enforce false to go on metering while denying nothing
 * @param retention how long the ledger and identities are kept, or {@link Period#NEVER}
 * @param maxTimeAhead how far in the future an event's time may be
 * @param maxDistinctValues how many accounts a team's calls may open in a UTC day
 * @param refuseUnpriced whether usage of a model without a price is refused rather than flagged
 * @param stakeMultipliers each multiplier by the stake from which it holds
 */
public record Settings(
    String currency,
    boolean enforce,
    long retention,
    long maxTimeAhead,
    int maxDistinctValues,
    boolean refuseUnpriced,
    NavigableMap<Amount, Amount> stakeMultipliers,
    List<Cap> caps,
    AnswerSettings answers,
    ReservationSettings reservations,
    DynamicSettings dynamic,
    OverrideSettings overrides,
    AbuseSettings abuse,
    AlertDestinations alerts) {

  public static final Settings DEFAULT =
      new Settings(
          "USD",
          true,
          Period.NEVER,
          Duration.ofHours(1).toMillis(),
          1_000_000,
          false,
          Collections.unmodifiableNavigableMap(
              new TreeMap<>(
                  Map.of(
                      Amount.ZERO,
                      Amount.ONE,
                      Amount.of(1_000),
                      Amount.parse("1.25"),
                      Amount.of(5_000),
                      Amount.parse("1.5"),
                      Amount.of(20_000),
                      Amount.of(2)))),
          List.of(),
          AnswerSettings.DEFAULT,
          ReservationSettings.DEFAULT,
          DynamicSettings.DEFAULT,
          OverrideSettings.DEFAULT,
          AbuseSettings.DEFAULT,
          AlertDestinations.NONE);
}
