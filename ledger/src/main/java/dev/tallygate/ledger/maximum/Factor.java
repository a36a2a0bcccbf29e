package dev.tallygate.ledger.maximum;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Period;
import java.util.List;

/**
 * One multiplier of a maximum.
 *
 * @param until when it ends, or {@link dev.tallygate.ledger.window.Period#NEVER}
 * @param parts the factors whose product, held within bounds, this one is
 */
public record Factor(String name, Amount value, String reason, long until, List<Factor> parts) {
  static Factor of(String name, Amount value, String reason) {
    return new Factor(name, value, reason, Period.NEVER, List.of());
  }
}
