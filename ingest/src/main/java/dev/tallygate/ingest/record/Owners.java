package dev.tallygate.ingest.record;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.v1.Tally;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * What only the node that owns a team's partition can do.
 *
 * @param count counts events and says what became of each
 * @param reverse voids an event
 */
public record Owners(
    Function<List<Event>, CompletableFuture<List<Tally.Outcome>>> count, Reversal reverse) {
  /** Completes with whether the event had been voided before. */
  @FunctionalInterface
  public interface Reversal {
    CompletableFuture<Boolean> apply(Identity identity, String reason, String actor);
  }
}
