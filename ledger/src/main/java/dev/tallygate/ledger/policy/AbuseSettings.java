package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.time.Duration;
import java.util.Map;

/**
 * What counts as abuse, and what is done about it. Times are in milliseconds.
 *
 * @param act false to report findings and leave limits alone
 * @param suspendFrom the score from which the culprit is suspended rather than warned
 * @param holdAbove the score above which a suspension lasts until an admin lifts it
 * @param penalty what a warned culprit's limits are multiplied by
 * @param rules those that differ from their pattern's default
 */
public record AbuseSettings(
    boolean act,
    Amount suspendFrom,
    Amount holdAbove,
    Amount penalty,
    long penaltyFor,
    long suspendFor,
    Map<AbusePattern, AbuseRule> rules) {

  public static final AbuseSettings DEFAULT =
      new AbuseSettings(
          false,
          Amount.parse("0.3"),
          Amount.parse("0.7"),
          Amount.parse("0.9"),
          Duration.ofHours(1).toMillis(),
          Duration.ofHours(1).toMillis(),
          Map.of());

  public AbuseRule rule(AbusePattern pattern) {
    return rules.getOrDefault(pattern, pattern.defaultRule());
  }
}
