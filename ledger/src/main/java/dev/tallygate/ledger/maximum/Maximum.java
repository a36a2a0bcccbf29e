package dev.tallygate.ledger.maximum;

import dev.tallygate.ledger.amount.Amount;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A limit's effective maximum for one caller at one moment, with what explains it.
 *
 * @param allowance the base times the factors; null when unlimited
 * @param grants what grants add, whether already spent in this window or not
 * @param cap the emergency cap, if one applies
 */
public record Maximum(
    List<Factor> factors, @Nullable Amount allowance, Amount grants, @Nullable Amount cap) {

  /** The figure that calls are held to; null when unlimited. */
  public @Nullable Amount effective() {
    if (allowance == null) {
      return cap;
    }
    Amount total = allowance.plus(grants);
    return cap == null ? total : total.min(cap);
  }
}
