package dev.tallygate.reconciler.alert;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.syntax.Scalars;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Map;

/** The numbers in findings. They are statistics, never billed, so they are rounded for reading. */
public final class Figures {
  static final String SCORE = "score";
  static final String EXPECTED = "expected";
  static final String OBSERVED = "observed";

  private static final double LARGEST = 1e24;
  private static final MathContext DIGITS = new MathContext(3);

  private Figures() {}

  /** The figures of an alert that belongs in the {@code anomalies} table too. */
  public static Map<String, Amount> ofFinding(Amount score, double expected, double observed) {
    return Map.of(SCORE, score, EXPECTED, amount(expected), OBSERVED, amount(observed));
  }

  /** A whole number from 100 up, and three digits below that. */
  public static Amount amount(double value) {
    BigDecimal exact = BigDecimal.valueOf(Math.max(-LARGEST, Math.min(LARGEST, value)));
    return Amount.rounded(
        Math.abs(value) >= 100 ? exact.setScale(0, RoundingMode.HALF_UP) : exact.round(DIGITS));
  }

  public static String text(double value) {
    return amount(value).grouped();
  }

  /** As a policy file would write it, rounded up to whole seconds. */
  public static String duration(long millis) {
    return Scalars.durationText((millis + 999) / 1000 * 1000);
  }
}
