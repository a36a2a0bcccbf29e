package dev.tallygate.ledger.price;

import dev.tallygate.ledger.amount.Amount;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** What {@code per} units of a metric cost. */
record MetricPrice(String metric, Scope scope, Amount price, Amount per) {
  private static final int WORKING_PLACES = 2 * Amount.PLACES;

  BigDecimal cost(Amount quantity) {
    BigDecimal cost = quantity.toBigDecimal().multiply(price.toBigDecimal());
    return per.equals(Amount.ONE)
        ? cost
        : cost.divide(per.toBigDecimal(), WORKING_PLACES, RoundingMode.HALF_EVEN);
  }
}
