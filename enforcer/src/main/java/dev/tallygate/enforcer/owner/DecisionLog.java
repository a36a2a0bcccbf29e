package dev.tallygate.enforcer.owner;

import java.util.concurrent.CompletableFuture;

/** One partition of {@code usage.decisions}. */
public interface DecisionLog {
  /** Gives the record's offset once it is stored. After a failure it may be stored all the same. */
  CompletableFuture<Long> append(byte[] record, boolean marker);
}
