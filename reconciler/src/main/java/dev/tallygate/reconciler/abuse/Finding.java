package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.AbusePattern;
import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.reconciler.alert.Figures;
import java.math.RoundingMode;

/** A breach of a pattern, with its score from 0 to 1. */
record Finding(AbusePattern pattern, long time, Amount score, Breach breach) {
  /** Each tenfold beyond the threshold adds this much to the rule's score. */
  private static final double PER_TENFOLD = 0.1;

  /** Small enough that the shipped scores stay in their grade. */
  private static final double MOST_ADDED = 0.15;

  static Finding of(AbusePattern pattern, AbuseRule rule, long time, Breach breach) {
    double added = Math.min(MOST_ADDED, PER_TENFOLD * Math.log10(Math.max(1, breach.severity())));
    Amount score = rule.score().plus(Figures.amount(added).round(2, RoundingMode.DOWN));
    return new Finding(pattern, time, score.min(Amount.ONE), breach);
  }

  String sentence() {
    return breach.culprit().name() + " " + breach.deed() + ".";
  }
}
