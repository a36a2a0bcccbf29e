package dev.tallygate.reconciler.compare;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.v1.UsageEvent;
import java.util.Map;

/**
 * Usage on which the file and the ledger disagree.
 *
 * @param what an id or a day, in words
 * @param line where the file has it, or 0
 * @param file its amounts in the file, for each metric that was compared
 * @param remedy what makes the ledger agree: the file's own event if {@code imports}, else a
 *     correction
 */
public record Difference(
    Kind kind,
    String team,
    String what,
    long line,
    Map<String, Amount> file,
    Map<String, Amount> ledger,
    UsageEvent remedy,
    boolean imports) {

  /** How the ledger stands to the file. */
  public enum Kind {
    MISSING,
    EXTRA,
    DIFFERING
  }
}
