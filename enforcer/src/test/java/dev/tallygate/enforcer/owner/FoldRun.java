package dev.tallygate.enforcer.owner;

import dev.tallygate.aggregator.partition.LedgerReader;
import dev.tallygate.aggregator.partition.Output;
import dev.tallygate.aggregator.partition.Partition;
import dev.tallygate.aggregator.store.Budget;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A fold over stores in memory, with all that a commit would hold. */
final class FoldRun implements Output {
  final MemoryStore books;
  final MemoryStore receipts;
  final List<LedgerEntry> ledger;
  final Map<String, DayTotals> totals;
  final List<Object> others = new ArrayList<>();
  int decisionsRead;
  int eventsRead;

  FoldRun() {
    this(new MemoryStore(), new MemoryStore(), List.of(), Map.of());
  }

  private FoldRun(
      MemoryStore books,
      MemoryStore receipts,
      List<LedgerEntry> ledger,
      Map<String, DayTotals> totals) {
    this.books = books;
    this.receipts = receipts;
    this.ledger = new ArrayList<>(ledger);
    this.totals = new HashMap<>(totals);
  }

  FoldRun copy() {
    FoldRun copy = new FoldRun(books.copy(), receipts.copy(), ledger, totals);
    copy.decisionsRead = decisionsRead;
    copy.eventsRead = eventsRead;
    return copy;
  }

  /**
   * With room for two accounts, so that the others keep going through their stored form, and a
   * filter so small that it often has to ask the store.
   */
  Partition open(Policy policy, Supplier<List<LedgerEntry>> committed) {
    return new Partition(
        books,
        receipts,
        new Budget(2, 4),
        this,
        offset -> {
          List<LedgerEntry> page = committed.get().stream().skip(offset).limit(20).toList();
          return new LedgerReader.Page(page, offset + page.size());
        },
        () -> policy);
  }

  @Override
  public void ledger(LedgerEntry entry) {
    ledger.add(entry);
  }

  @Override
  public void totals(DayTotals day) {
    totals.put(day.team() + " " + day.day(), day);
  }

  @Override
  public void alert(Alert alert) {
    others.add(alert);
  }

  @Override
  public void audit(AuditRecord entry) {
    others.add(entry);
  }

  @Override
  public void conflict(Event event, long at) {
    others.add(event);
  }
}
