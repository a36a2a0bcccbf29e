package dev.tallygate.aggregator.partition;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;

/** Where the fold's results go. They are committed together with its state, or not at all. */
public interface Output {
  void ledger(LedgerEntry entry);

  void totals(DayTotals totals);

  void alert(Alert alert);

  void audit(AuditRecord entry);

  /** An event whose identity was already counted with other quantities. */
  void conflict(Event event, long at);
}
