package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.alert.Figures;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One user calling from many addresses at once, as a leaked login does. */
final class ManyAddresses implements Check {
  /** Reaching this many is a breach whatever the threshold, which bounds each user's state. */
  private static final int MOST = 256;

  private final States<Map<String, Long>> lastSeen = new States<>(HashMap::new);

  @Override
  public @Nullable Breach see(Call call, String metric, AbuseRule rule, Policy policy) {
    String address = call.event().provenance().address();
    if (address.isEmpty() || !call.asks()) {
      return null;
    }
    Culprit culprit = Culprit.of(call.event(), rule.by());
    if (culprit.isTeam()) {
      return null;
    }
    Map<String, Long> addresses = lastSeen.of(culprit, "");
    addresses.merge(address, call.time(), Math::max);
    long latest = Collections.max(addresses.values());
    addresses.values().removeIf(time -> time <= latest - rule.window());
    double threshold = Math.min(MOST, rule.threshold().toBigDecimal().doubleValue());
    if (addresses.size() < threshold) {
      return null;
    }
    lastSeen.forget(culprit, "");
    return new Breach(
        culprit,
        "",
        threshold,
        addresses.size(),
        1,
        "called from "
            + addresses.size()
            + " addresses within "
            + Figures.duration(rule.window())
            + "; the threshold is "
            + Figures.text(threshold));
  }
}
