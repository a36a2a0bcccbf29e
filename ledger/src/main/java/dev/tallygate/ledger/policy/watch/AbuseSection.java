package dev.tallygate.ledger.policy.watch;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.AbusePattern;
import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.AbuseSettings;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.syntax.Node;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;

/** Reads the {@code abuse} section. Whatever it leaves out keeps its default. */
public final class AbuseSection {
  private static final long SHORTEST_WINDOW = Duration.ofSeconds(1).toMillis();
  private static final long LONGEST = Duration.ofDays(366).toMillis();

  private AbuseSection() {}

  public static AbuseSettings read(Node abuse, Metrics metrics) {
    abuse.only(
        "act", "suspend_from", "hold_above", "penalty", "penalty_for", "suspend_for", "patterns");
    AbuseSettings shipped = AbuseSettings.DEFAULT;
    Amount suspendFrom = abuse.get("suspend_from").or(shipped.suspendFrom(), Node::share);
    Amount holdAbove = abuse.get("hold_above").or(shipped.holdAbove(), Node::share);
    if (suspendFrom.exceeds(holdAbove)) {
      throw abuse.error(
          "suspend_from (" + suspendFrom + ") must not be above hold_above (" + holdAbove + ")");
    }
    Node patterns =
        abuse
            .get("patterns")
            .only(Arrays.stream(AbusePattern.values()).map(AbusePattern::key).toList());
    Map<AbusePattern, AbuseRule> rules = new EnumMap<>(AbusePattern.class);
    for (AbusePattern pattern : AbusePattern.values()) {
      if (patterns.get(pattern.key()).isPresent()) {
        rules.put(pattern, rule(patterns.get(pattern.key()), pattern.defaultRule(), metrics));
      }
    }
    return new AbuseSettings(
        abuse.get("act").or(shipped.act(), Node::bool),
        suspendFrom,
        holdAbove,
        abuse.get("penalty").or(shipped.penalty(), Node::share),
        abuse.get("penalty_for").or(shipped.penaltyFor(), AbuseSection::span),
        abuse.get("suspend_for").or(shipped.suspendFor(), AbuseSection::span),
        Map.copyOf(rules));
  }

  private static AbuseRule rule(Node rule, AbuseRule shipped, Metrics metrics) {
    rule.only("enabled", "threshold", "window", "minimum", "metrics", "by", "score");
    Amount threshold = rule.get("threshold").or(shipped.threshold(), Node::amount);
    if (!threshold.exceeds(Amount.ONE)) {
      throw rule.get("threshold").error("must be above 1, or every call would be a finding");
    }
    return new AbuseRule(
        rule.get("enabled").or(shipped.enabled(), Node::bool),
        threshold,
        rule.get("window").or(shipped.window(), AbuseSection::span),
        rule.get("minimum").or(shipped.minimum(), Node::amount),
        rule.get("metrics")
            .or(
                shipped.metrics(),
                names ->
                    names.elements().stream()
                        .map(
                            name ->
                                name.checked(() -> metrics.require(name.path(), name.text()))
                                    .name())
                        .toList()),
        rule.get("by")
            .or(shipped.by(), names -> names.elements().stream().map(Node::text).toList()),
        rule.get("score").or(shipped.score(), Node::share));
  }

  private static long span(Node node) {
    long span = node.duration();
    if (span < SHORTEST_WINDOW || span > LONGEST) {
      throw node.error("must be from 1s to 366d");
    }
    return span;
  }
}
