package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.maximum.Maximum;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.window.Period;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Where one scope stands against one limit.
 *
 * @param period the current period; for a sliding window, from now until its oldest usage leaves
 */
public record Standing(
    Limit limit, Scope scope, Maximum maximum, Amount used, Amount reserved, Period period) {

  /** Null when unlimited. */
  public @Nullable Amount max() {
    return maximum.effective();
  }

  public Amount taken() {
    return used.plus(reserved);
  }

  /** Never negative; null when unlimited. */
  public @Nullable Amount remaining() {
    Amount max = max();
    return max == null ? null : max.minus(taken()).max(Amount.ZERO);
  }

  /** When the period's trend will use the limit up, if that is before the period ends. */
  public OptionalLong exhaustedAt(long now) {
    Amount max = max();
    long elapsed = now - period.start();
    if (max == null
        || used.signum() <= 0
        || !max.exceeds(used)
        || elapsed <= 0
        || period.end() == Period.NEVER) {
      return OptionalLong.empty();
    }
    BigDecimal lasts =
        max.toBigDecimal()
            .multiply(BigDecimal.valueOf(elapsed))
            .divide(used.toBigDecimal(), 0, RoundingMode.CEILING);
    return lasts.compareTo(BigDecimal.valueOf(period.end() - period.start())) < 0
        ? OptionalLong.of(period.start() + lasts.longValueExact())
        : OptionalLong.empty();
  }

  Standing plus(Amount moreUsed, Amount moreReserved) {
    return new Standing(
        limit, scope, maximum, used.plus(moreUsed), reserved.plus(moreReserved), period);
  }
}
