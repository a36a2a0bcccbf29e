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
  public static final Amount ZERO = new Amount(0, null);
  public static final Amount ONE = new Amount(1, null);
  public static final Amount MAX_INPUT = new Amount(0, BigDecimal.TEN.pow(24));

  private static final int MAX_DIGITS = 36;
  private static final int LONG_DIGITS = 18;
  private static final long BEYOND_LONG_DIGITS = 1_000_000_000_000_000_000L;
  private static final int MAX_TEXT = 100;

  /** Nearly all amounts are counts. Two of at most 18 digits add up without overflow. */
  private final long count;

  /** Any other value. It has no trailing zeros after the point and no negative scale. */
  private final @Nullable BigDecimal decimal;

  private Amount(long count, @Nullable BigDecimal decimal) {
    this.count = count;
    this.decimal = decimal;
  }

  public static Amount of(long whole) {
    if (whole <= -BEYOND_LONG_DIGITS || whole >= BEYOND_LONG_DIGITS) {
      return new Amount(0, BigDecimal.valueOf(whole));
    }
    return whole == 0 ? ZERO : new Amount(whole, null);
  }

  /** The exact value, or an {@link ArithmeticException} if it does not fit. */
  public static Amount of(BigDecimal value) {
    if (value.signum() == 0) {
      return ZERO;
    }
    long digits = (long) value.precision() - value.scale();
    if (digits > MAX_DIGITS) {
      throw new ArithmeticException("amount has more than " + MAX_DIGITS + " digits");
    }
    BigDecimal plain = value.scale() > 0 ? value.stripTrailingZeros() : value;
    if (plain.scale() > PLACES) {
      throw new ArithmeticException("amount has more than " + PLACES + " decimal places");
    }
    if (plain.scale() <= 0 && digits <= LONG_DIGITS) {
      return of(plain.longValue());
    }
    return new Amount(0, plain.scale() < 0 ? plain.setScale(0) : plain);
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
    if (isCount(text)) {
      return of(Long.parseLong(text));
    }
    if (text.length() > MAX_TEXT) {
      throw unreadable(text, "is too long for a number");
    }
    BigDecimal value;
    try {
      value = new BigDecimal(text.strip());
    } catch (NumberFormatException e) {
      throw unreadable(text, "is not a decimal number");
    }
    if (value.abs().compareTo(MAX_INPUT.toBigDecimal()) > 0) {
      throw unreadable(text, "is beyond 10^24");
    }
    if (value.scale() > PLACES && value.stripTrailingZeros().scale() > PLACES) {
      throw unreadable(text, "has more than " + PLACES + " decimal places");
    }
    return of(value);
  }

  private static boolean isCount(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (at == LONG_DIGITS || text.charAt(at) < '0' || text.charAt(at) > '9') {
        return false;
      }
    }
    return !text.isEmpty();
  }

  private static NumberFormatException unreadable(String text, String cause) {
    return new NumberFormatException(Refusal.quote(text) + " " + cause);
  }

  public Amount plus(Amount other) {
    if (other.isZero()) {
      return this;
    }
    return fitsLong() && other.fitsLong()
        ? of(count + other.count)
        : of(toBigDecimal().add(other.toBigDecimal()));
  }

  public Amount minus(Amount other) {
    return fitsLong() && other.fitsLong() ? of(count - other.count) : plus(other.negate());
  }

  /** The product, rounded to 12 places. */
  public Amount times(Amount factor) {
    return factor.equals(ONE) ? this : rounded(toBigDecimal().multiply(factor.toBigDecimal()));
  }

  /** Whether this is at least that share of the whole, with no rounding. */
  public boolean reaches(Amount share, Amount whole) {
    return toBigDecimal().compareTo(whole.toBigDecimal().multiply(share.toBigDecimal())) >= 0;
  }

  /** The quotient, rounded to 12 places. */
  public Amount dividedBy(Amount divisor) {
    return of(toBigDecimal().divide(divisor.toBigDecimal(), PLACES, RoundingMode.HALF_EVEN));
  }

  public Amount negate() {
    return decimal == null ? of(-count) : new Amount(0, decimal.negate());
  }

  public Amount round(int places, RoundingMode mode) {
    return toBigDecimal().scale() <= places ? this : of(toBigDecimal().setScale(places, mode));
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
    return decimal == null ? Long.signum(count) : decimal.signum();
  }

  public boolean isZero() {
    return signum() == 0;
  }

  public boolean isWhole() {
    return decimal == null || decimal.scale() == 0;
  }

  /** Whether {@link #toLong} is sure to succeed. */
  public boolean fitsLong() {
    return decimal == null;
  }

  public long toLong() {
    return decimal == null ? count : decimal.longValueExact();
  }

  public BigDecimal toBigDecimal() {
    return decimal == null ? BigDecimal.valueOf(count) : decimal;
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
    return fitsLong() && other.fitsLong()
        ? Long.compare(count, other.count)
        : toBigDecimal().compareTo(other.toBigDecimal());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Amount amount && compareTo(amount) == 0;
  }

  @Override
  public int hashCode() {
    return decimal == null ? Long.hashCode(count) : decimal.hashCode();
  }

  /** A plain decimal string, never with an exponent. */
  @Override
  public String toString() {
    return decimal == null ? Long.toString(count) : decimal.toPlainString();
  }
}
