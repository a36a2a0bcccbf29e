package dev.tallygate.ledger.amount;

import dev.tallygate.ledger.refusal.Refusal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * A decimal with at most 12 places and 36 digits before the point. Arithmetic beyond that throws
 * {@link ArithmeticException}. Input is held to 10^24, so sums of it cannot get there in practice.
 */
public final class Amount implements Comparable<Amount> {
  public static final int PLACES = 12;
  public static final Amount ZERO = new Amount(BigDecimal.ZERO);
  public static final Amount ONE = new Amount(BigDecimal.ONE);

  private static final int MAX_DIGITS = 36;
  private static final int LONG_DIGITS = 18;
  private static final int MAX_TEXT = 100;
  private static final BigDecimal MAX_INPUT = BigDecimal.TEN.pow(24);

  /** Has no trailing zeros after the point and no negative scale, so equal values are equal. */
  private final BigDecimal value;

  private Amount(BigDecimal value) {
    this.value = value;
  }

  public static Amount of(long whole) {
    return whole == 0 ? ZERO : new Amount(BigDecimal.valueOf(whole));
  }

  /** The exact value, or an {@link ArithmeticException} if it does not fit. */
  public static Amount of(BigDecimal value) {
    if (value.signum() == 0) {
      return ZERO;
    }
    if ((long) value.precision() - value.scale() > MAX_DIGITS) {
      throw new ArithmeticException("amount has more than " + MAX_DIGITS + " digits");
    }
    BigDecimal plain = value.scale() > 0 ? value.stripTrailingZeros() : value;
    if (plain.scale() > PLACES) {
      throw new ArithmeticException("amount has more than " + PLACES + " decimal places");
    }
    return new Amount(plain.scale() < 0 ? plain.setScale(0) : plain);
  }

  /** The nearest amount, ties going to the even one. */
  public static Amount rounded(BigDecimal value) {
    return of(value.scale() > PLACES ? value.setScale(PLACES, RoundingMode.HALF_EVEN) : value);
  }

  /**
   * Reads users' input exactly, with or without an exponent.
   *
   * @throws NumberFormatException whose message says what is wrong, to follow the field's name
   */
  public static Amount parse(String text) {
    if (text.length() > MAX_TEXT) {
      throw unreadable(text, "is too long for a number");
    }
    BigDecimal value;
    try {
      value = new BigDecimal(text.strip());
    } catch (NumberFormatException e) {
      throw unreadable(text, "is not a decimal number");
    }
    if (value.abs().compareTo(MAX_INPUT) > 0) {
      throw unreadable(text, "is beyond 10^24");
    }
    if (value.scale() > PLACES && value.stripTrailingZeros().scale() > PLACES) {
      throw unreadable(text, "has more than " + PLACES + " decimal places");
    }
    return of(value);
  }

  private static NumberFormatException unreadable(String text, String cause) {
    return new NumberFormatException(Refusal.quote(text) + " " + cause);
  }

  public Amount plus(Amount other) {
    if (other.isZero()) {
      return this;
    }
    return isZero() ? other : of(value.add(other.value));
  }

  public Amount minus(Amount other) {
    return other.isZero() ? this : of(value.subtract(other.value));
  }

  /** The product, rounded to 12 places. */
  public Amount times(Amount factor) {
    return factor.equals(ONE) ? this : rounded(value.multiply(factor.value));
  }

  /** The quotient, rounded to 12 places. */
  public Amount dividedBy(Amount divisor) {
    return of(value.divide(divisor.value, PLACES, RoundingMode.HALF_EVEN));
  }

  public Amount negate() {
    return of(value.negate());
  }

  public Amount round(int places, RoundingMode mode) {
    return value.scale() <= places ? this : of(value.setScale(places, mode));
  }

  public Amount floor() {
    return round(0, RoundingMode.FLOOR);
  }

  public Amount min(Amount other) {
    return exceeds(other) ? other : this;
  }

  public Amount max(Amount other) {
    return other.exceeds(this) ? other : this;
  }

  public Amount clamp(Amount lowest, Amount highest) {
    return max(lowest).min(highest);
  }

  public boolean exceeds(Amount other) {
    return compareTo(other) > 0;
  }

  public int signum() {
    return value.signum();
  }

  public boolean isZero() {
    return signum() == 0;
  }

  public boolean isWhole() {
    return value.scale() == 0;
  }

  /** Whether {@link #toLong} is sure to succeed. */
  public boolean fitsLong() {
    return isWhole() && value.precision() <= LONG_DIGITS;
  }

  public long toLong() {
    return value.longValueExact();
  }

  public BigDecimal toBigDecimal() {
    return value;
  }

  /** With thousands separators, for sentences. */
  public String grouped() {
    StringBuilder text = new StringBuilder(toString());
    int firstDigit = signum() < 0 ? 1 : 0;
    int point = isWhole() ? text.length() : text.indexOf(".");
    for (int at = point - 3; at > firstDigit; at -= 3) {
      text.insert(at, ',');
    }
    return text.toString();
  }

  @Override
  public int compareTo(Amount other) {
    return value.compareTo(other.value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Amount amount && compareTo(amount) == 0;
  }

  @Override
  public int hashCode() {
    return value.hashCode();
  }

  /** A plain decimal string, never with an exponent. */
  @Override
  public String toString() {
    return fitsLong() ? Long.toString(value.longValue()) : value.toPlainString();
  }
}
