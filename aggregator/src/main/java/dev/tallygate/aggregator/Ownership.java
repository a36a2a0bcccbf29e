package dev.tallygate.aggregator;

import dev.tallygate.aggregator.partition.Partition;

/** Hears which partitions this node folds. It is called on the fold's threads. */
public interface Ownership {
  /** The partition's state is restored, and its fold is about to run. */
  void gained(int number, Partition partition);

  /** The partition must not be read from now on. It may be gained again at once. */
  void lost(int number);
}
