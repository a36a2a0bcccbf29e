package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.time.Duration;

/**
 * The figures behind reservations and their breaker. Times are in milliseconds.
 *
 * @param estimateMargin the share held on top of amounts that were estimated from text
 * @param breakerShare the multiple of the reserved amount beyond which the breaker trips
 * @param breakerRate the multiple of the expected rate beyond which the breaker trips
 * @param breakerPenalty what the user's limits are multiplied by afterwards
 */
public record ReservationSettings(
    long defaultTtl,
    Amount estimateMargin,
    Amount breakerShare,
    Amount breakerRate,
    Amount breakerPenalty,
    long breakerPenaltyFor) {

  public static final ReservationSettings DEFAULT =
      new ReservationSettings(
          Duration.ofMinutes(5).toMillis(),
          Amount.parse("0.1"),
          Amount.parse("1.5"),
          Amount.of(2),
          Amount.parse("0.5"),
          Duration.ofHours(1).toMillis());
}
