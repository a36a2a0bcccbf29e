package dev.tallygate.ledger.amount;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AmountTest {
  /** Counts, the edge between counts and other amounts, and the whole range of input. */
  @Provide
  Arbitrary<BigDecimal> values() {
    BigDecimal most = BigDecimal.TEN.pow(24);
    return Arbitraries.oneOf(
        Arbitraries.longs().map(BigDecimal::valueOf),
        Arbitraries.longs()
            .between(-2, 2)
            .map(near -> BigDecimal.TEN.pow(18).add(BigDecimal.valueOf(near))),
        Arbitraries.longs().between(-3, 3).map(BigDecimal::valueOf),
        Arbitraries.bigDecimals().between(most.negate(), most).ofScale(12));
  }

  @Property(seed = "1", tries = 2000)
  void agreesWithBigDecimal(@ForAll("values") BigDecimal a, @ForAll("values") BigDecimal b) {
    Amount first = Amount.parse(a.toPlainString());
    Amount second = Amount.of(b);
    assertThat(first.plus(second)).hasToString(a.add(b).stripTrailingZeros().toPlainString());
    assertThat(first.minus(second)).hasToString(a.subtract(b).stripTrailingZeros().toPlainString());
    assertThat(first.compareTo(second)).isEqualTo(a.compareTo(b));
    assertThat(first.plus(second).minus(second)).isEqualTo(first).hasSameHashCodeAs(first);
  }

  @Test
  void overflowThrows() {
    Amount large = Amount.of(BigDecimal.TEN.pow(36).subtract(BigDecimal.ONE));
    assertThatThrownBy(() -> large.plus(Amount.ONE)).isInstanceOf(ArithmeticException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "NaN", "Infinity", "1e25", "0.0000000000001", "1,5", "1e999999999"})
  void whatIsNoExactAmountIsRefused(String text) {
    assertThatThrownBy(() -> Amount.parse(text)).isInstanceOf(NumberFormatException.class);
  }
}
