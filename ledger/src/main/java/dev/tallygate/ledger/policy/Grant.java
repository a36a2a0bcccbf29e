package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Window;
import org.jspecify.annotations.Nullable;

/**
 * An amount on top of a limit, spent once the limit's own allowance is gone.
 *
 * @param user the one user whom it is for, on a limit per user; null for every holder of the limit
 * @param priority lower numbers are spent first, and among equals the earliest to expire
 * @param until when it expires, or {@link dev.tallygate.ledger.window.Period#NEVER}
 * @param every the window in each period of which it is given again; null for once
 * @param rollover the most that is carried from one such period into the next
 */
public record Grant(
    String id,
    String limit,
    @Nullable String user,
    Amount amount,
    int priority,
    long from,
    long until,
    @Nullable Window every,
    Amount rollover) {}
