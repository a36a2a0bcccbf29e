package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Window;
import org.jspecify.annotations.Nullable;

/**
 * An emergency cap on all teams, which no multiplier or grant lifts.
 *
 * @param window if given, only limits with this window are capped, and a team that has no such hard
 *     limit gets one; if null, every limit on the metric is capped, unlimited ones included
 */
public record Cap(String metric, Amount max, @Nullable Window window) {}
