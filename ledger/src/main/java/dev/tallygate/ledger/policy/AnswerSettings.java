package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.util.List;

/**
 * How decisions and alerts speak to callers.
 *
 * @param quotaStatus the HTTP status of a denial that is not about rate: 403 or 429
 * @param warningText the warning header's value; empty to describe the limit that is near
 * @param warnAt the share of a limit from which decisions warn
 * @param alertAt the shares of a limit at which an alert goes out, ascending
 * @param suggestedShare the share of a per-call ceiling that a denial suggests asking for
 * @param throttle the delay in milliseconds at twice a soft limit; it is proportional to the excess
 * @param maxThrottle the longest such delay
 */
public record AnswerSettings(
    int quotaStatus,
    String warningHeader,
    String warningText,
    Amount warnAt,
    List<Amount> alertAt,
    Amount suggestedShare,
    long throttle,
    long maxThrottle) {

  public static final AnswerSettings DEFAULT =
      new AnswerSettings(
          403,
          "X-Usage-Warning",
          "",
          Amount.parse("0.8"),
          List.of(Amount.parse("0.8"), Amount.parse("0.95"), Amount.ONE),
          Amount.parse("0.8"),
          5_000,
          60_000);
}
