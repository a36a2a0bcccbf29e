package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.alert.Figures;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Too much of something within a window: the shape of most patterns. */
final class Rate implements Check {
  /** Says that a call wipes the count, for patterns that need an unbroken run. */
  static final double RESET = -1;

  /** What a call adds to its culprit's count. */
  interface Weight {
    double of(Call call, String metric, AbuseRule rule);
  }

  private final States<Tally> tallies = new States<>(Tally::new);
  private final Weight weight;
  private final Function<Call, String> detail;
  private final String deed;

  /** The count takes the place of the braces in the deed. */
  Rate(String deed, Weight weight) {
    this(deed, weight, call -> "");
  }

  /** Calls with different details are counted apart. */
  Rate(String deed, Weight weight, Function<Call, String> detail) {
    this.deed = deed;
    this.weight = weight;
    this.detail = detail;
  }

  @Override
  public @Nullable Breach see(Call call, String metric, AbuseRule rule, Policy policy) {
    double amount = weight.of(call, metric, rule);
    if (amount == 0) {
      return null;
    }
    Culprit culprit = Culprit.of(call.event(), rule.by());
    if (amount == RESET) {
      tallies.forget(culprit, detail.apply(call));
      return null;
    }
    Tally tally = tallies.of(culprit, detail.apply(call));
    double total = tally.add(call.time(), amount, rule.window());
    double threshold = rule.threshold().toBigDecimal().doubleValue();
    if (total < threshold) {
      return null;
    }
    tallies.forget(culprit, detail.apply(call));
    long span = Math.max(1000, tally.span());
    return new Breach(
        culprit,
        metric,
        threshold,
        total,
        total / threshold * (double) rule.window() / (double) span,
        deed.replace("{}", Figures.text(total))
            + " in "
            + Figures.duration(span)
            + "; the threshold is "
            + rule.threshold().grouped()
            + " in "
            + Figures.duration(rule.window()));
  }
}
