package dev.tallygate.enforcer.owner;

import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.decision.Ruling;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;

/**
 * Decides one call from a team's books. It changes nothing itself, and may throw a {@link Refusal}.
 */
@FunctionalInterface
public interface Rule<T> {
  Ruling<T> decide(Books books, Policy policy, long clock);
}
