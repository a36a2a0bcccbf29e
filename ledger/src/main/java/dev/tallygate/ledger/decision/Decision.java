package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Period;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a call.
 *
 * @param at the team's time when it was made
 * @param denial null when the call is allowed
 * @param standings the limits that the call touches, as they stand after it
 * @param throttle milliseconds that the caller should wait, for being over a soft limit
 * @param expiresAt when the call's reservation ends, if it has one
 */
public record Decision(
    long at,
    @Nullable Denial denial,
    boolean duplicate,
    Amount cost,
    List<Standing> standings,
    List<String> warnings,
    long throttle,
    boolean reauthenticate,
    OptionalLong expiresAt) {

  public boolean allowed() {
    return denial == null;
  }

  /** Whole seconds, rounded up so that waiting them is enough; 0 where waiting does not help. */
  public long retryAfterSeconds() {
    return denial == null || denial.until() >= Period.NEVER
        ? 0
        : Math.max(1, (denial.until() - at + 999) / 1000);
  }

  Decision expiringAt(long time) {
    return new Decision(
        at,
        denial,
        duplicate,
        cost,
        standings,
        warnings,
        throttle,
        reauthenticate,
        OptionalLong.of(time));
  }

  Decision denied(Denial why) {
    return new Decision(
        at, why, duplicate, cost, standings, warnings, throttle, reauthenticate, expiresAt);
  }
}
