package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.Policy;
import org.jspecify.annotations.Nullable;

/** Looks for one pattern. After a breach it counts afresh, so that a lifted response can return. */
interface Check {
  /**
   * Takes in a call, and says if it completes a breach.
   *
   * @param metric the one of the rule's metrics that the call has most of; empty if it lists none
   */
  @Nullable Breach see(Call call, String metric, AbuseRule rule, Policy policy);
}
