package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.time.Duration;

/** What a requested override gives: its multiplier, and for how many milliseconds. */
public record OverrideSettings(Amount factor, long duration) {
  public static final OverrideSettings DEFAULT =
      new OverrideSettings(Amount.of(2), Duration.ofHours(4).toMillis());
}
