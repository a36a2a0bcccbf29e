package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.fold.Operation;
import java.util.List;

/**
 * What a rule comes to: a reply that may be sent once the operations are stored.
 *
 * @param notices what to record beside the log, off the reply's path
 */
public record Ruling<T>(T reply, List<Operation> operations, List<Notice> notices) {
  public static <T> Ruling<T> of(T reply, Operation... operations) {
    return new Ruling<>(reply, List.of(operations), List.of());
  }
}
