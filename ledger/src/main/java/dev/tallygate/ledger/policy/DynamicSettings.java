package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.amount.Amount;
import java.time.Duration;
import java.util.Map;

/**
 * The figures behind the dynamic factors.
 *
 * @param range bounds the product of the four
 * @param serviceStaleAfter milliseconds after which reported utilisation and health count as 1
 * @param complianceStaleAfter milliseconds after which reported compliance counts as 1
 */
public record DynamicSettings(
    Range range,
    Amount targetUtilisation,
    Range load,
    Map<Priority, Amount> priorities,
    Amount successWeight,
    Amount complianceWeight,
    Range behaviour,
    Amount uptimeWeight,
    Amount errorWeight,
    Amount latencyWeight,
    Range health,
    long serviceStaleAfter,
    long complianceStaleAfter) {

  public static final DynamicSettings DEFAULT =
      new DynamicSettings(
          Range.of("0.3", "3"),
          Amount.parse("0.8"),
          Range.of("0.5", "2"),
          Map.of(
              Priority.LOW,
              Amount.parse("0.7"),
              Priority.NORMAL,
              Amount.ONE,
              Priority.HIGH,
              Amount.parse("1.3"),
              Priority.CRITICAL,
              Amount.parse("1.5")),
          Amount.parse("0.6"),
          Amount.parse("0.4"),
          Range.of("0.8", "1.2"),
          Amount.parse("0.4"),
          Amount.parse("0.4"),
          Amount.parse("0.2"),
          Range.of("0.7", "1"),
          Duration.ofMinutes(5).toMillis(),
          Duration.ofDays(30).toMillis());

  /** The bounds between which a factor is held. */
  public record Range(Amount lowest, Amount highest) {
    static Range of(String lowest, String highest) {
      return new Range(Amount.parse(lowest), Amount.parse(highest));
    }

    public Amount hold(Amount factor) {
      return factor.clamp(lowest, highest);
    }
  }
}
