package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.alert.Figures;
import org.jspecify.annotations.Nullable;

/** A window far above the busiest that the culprit has had of late. */
final class Spike implements Check {
  /** Active windows that a culprit must have had before it is compared with itself. */
  private static final int WARM_UP = 30;

  /** The peak halves over this many active windows; idle nights and weekends leave it alone. */
  private static final double FADE = Math.pow(0.5, 1.0 / 720);

  private static final class Past {
    long window;
    int windows;
    double peak;
    double sum;
    int calls;
    boolean reported;

    void moveTo(long next) {
      if (next > window) {
        // A spike teaches little: otherwise each would raise the bar fivefold for the next.
        peak = Math.max(peak * FADE, reported ? Math.min(sum, 2 * peak) : sum);
        windows = Math.min(WARM_UP + 1, windows + 1);
        window = next;
        sum = 0;
        calls = 0;
        reported = false;
      }
    }
  }

  private final States<Past> pasts = new States<>(Past::new);

  @Override
  public @Nullable Breach see(Call call, String largest, AbuseRule rule, Policy policy) {
    if (!call.billed()) {
      return null;
    }
    Culprit culprit = Culprit.of(call.event(), rule.by());
    Breach breach = null;
    for (String metric : rule.metrics()) {
      if (call.event().quantity(metric).signum() > 0) {
        Breach found = see(call, culprit, metric, rule);
        breach = breach == null ? found : breach;
      }
    }
    return breach;
  }

  private @Nullable Breach see(Call call, Culprit culprit, String metric, AbuseRule rule) {
    Past past = pasts.of(culprit, metric);
    long window = call.time() - Math.floorMod(call.time(), rule.window());
    past.moveTo(window);
    if (window < past.window) {
      return null;
    }
    past.sum += call.amount(metric);
    past.calls++;
    double threshold = rule.threshold().toBigDecimal().doubleValue();
    if (past.reported
        || past.windows <= WARM_UP
        || past.sum < threshold * past.peak
        || rule.minimum().exceeds(Amount.of(past.calls))) {
      return null;
    }
    past.reported = true;
    long span = Math.max(1000, call.time() - window);
    double times = past.sum / past.peak;
    return new Breach(
        culprit,
        metric,
        past.peak,
        past.sum,
        times / threshold * (double) rule.window() / (double) span,
        "used "
            + Figures.text(past.sum)
            + " "
            + metric
            + " in "
            + Figures.duration(span)
            + ", "
            + Figures.text(times)
            + " times its recent peak of "
            + Figures.text(past.peak)
            + " in "
            + Figures.duration(rule.window()));
  }
}
