package dev.tallygate.aggregator.partition;

import dev.tallygate.ledger.fold.Operation;

/**
 * Keeps a view on top of a partition's books. It is called on the fold's thread, under the books'
 * lock.
 */
public interface Follower {
  /** The fold is about to apply an event that did not come through the decision log. */
  void applying(Operation.Charge charge, long at);

  /** The fold has passed a record of the decision log, whether it counted or not. */
  void advanced();
}
