package dev.tallygate.aggregator.partition;

import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.format.LogRecord;
import dev.tallygate.aggregator.format.Position;
import dev.tallygate.aggregator.store.Budget;
import dev.tallygate.aggregator.store.Store;
import dev.tallygate.aggregator.store.StoredBooks;
import dev.tallygate.aggregator.store.Totals;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.decision.Thresholds;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.fold.Effect;
import dev.tallygate.ledger.fold.Fold;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.fold.Postings;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Folds one partition's events and decisions into its books and its ledger. One thread drives it.
 * Others read {@link #books} and {@link #position} under the books' lock.
 */
public final class Partition {
  /** Beyond these, changes are written before the commit, so that memory stays bounded. */
  private static final int MAX_UNWRITTEN_RECEIPTS = 2_000;

  private static final int MAX_UNWRITTEN = 5_000;

  private final Store store;
  private final StoredBooks books;
  private final Totals totals;
  private final Output output;
  private final Supplier<Policy> policies;
  private final Sweeper sweeper;
  private final Rebuilder rebuilder;
  private long epoch;
  private long number;
  private long sequence;
  private long lastOffset = -1;
  private @Nullable Follower follower;

  public Partition(
      Store store,
      Store receipts,
      Budget budget,
      Output output,
      LedgerReader ledger,
      Supplier<Policy> policies) {
    byte[] stored = store.get(Keys.first(Keys.POSITION));
    Position position = stored == null ? Position.START : Position.decode(stored);
    this.store = store;
    this.books = new StoredBooks(store, receipts, budget);
    this.totals = new Totals(store, budget);
    this.output = output;
    this.policies = policies;
    this.sweeper = new Sweeper(store, receipts, books);
    this.rebuilder = new Rebuilder(position, store, books, totals, ledger, this::post);
    this.epoch = position.epoch();
    this.number = position.number();
    this.sequence = position.sequence();
  }

  public StoredBooks books() {
    return books;
  }

  public Position position() {
    return new Position(epoch, number, sequence, rebuilder.progress());
  }

  /** Whether this task has folded the decision log up to and including the offset. */
  public boolean hasPassed(long offset) {
    return lastOffset >= offset;
  }

  /** Sets or removes the follower. */
  public void follow(@Nullable Follower newFollower) {
    synchronized (books) {
      follower = newFollower;
    }
  }

  /** Counts an event from {@code usage.accepted}, unless its identity has been counted. */
  public void fold(Event event, long at) {
    Operation.Charge charge = new Operation.Charge(event);
    List<LedgerEntry> entries = new ArrayList<>(1);
    synchronized (books) {
      if (follower != null) {
        follower.applying(charge, at);
      }
      apply(charge, policies.get(), at, entries);
    }
    publish(entries);
  }

  /** Applies a record from {@code usage.decisions}, unless a later owner has made it void. */
  public void fold(LogRecord record, long offset) {
    if (record instanceof LogRecord.Marker marker && marker.rebuild() && offset > epoch) {
      write();
    }
    List<LedgerEntry> entries = new ArrayList<>();
    synchronized (books) {
      if (record instanceof LogRecord.Marker marker && offset > epoch) {
        epoch = offset;
        number = 0;
        if (marker.rebuild()) {
          rebuilder.begin();
        }
      } else if (record instanceof LogRecord.Batch batch
          && batch.epoch() == epoch
          && batch.number() == number + 1) {
        number = batch.number();
        Policy policy = policies.get();
        for (Operation operation : batch.operations()) {
          apply(operation, policy, batch.at(), entries);
        }
      }
      lastOffset = offset;
      if (follower != null) {
        follower.advanced();
      }
    }
    publish(entries);
  }

  private void apply(Operation operation, Policy policy, long at, List<LedgerEntry> entries) {
    Effect effect =
        rebuilder.progress() == null
            ? Fold.apply(operation, books, policy, at)
            : Fold.file(operation, books, at);
    for (Event event : effect.entries()) {
      entries.add(new LedgerEntry(++sequence, at, event));
    }
    if (effect.audit() != null) {
      output.audit(effect.audit());
    }
    if (effect.result() == Effect.Result.CONFLICT && operation instanceof Operation.Charge charge) {
      output.conflict(charge.event(), at);
    }
  }

  private void publish(List<LedgerEntry> entries) {
    for (LedgerEntry entry : entries) {
      output.ledger(entry);
      rebuilder.note(entry);
      if (rebuilder.progress() == null) {
        totals.add(entry);
      }
    }
    sweeper.note(entries.size());
    if (books.unwrittenAccounts() + totals.unwritten() > MAX_UNWRITTEN) {
      write();
    } else if (books.unwrittenReceipts() > MAX_UNWRITTEN_RECEIPTS) {
      books.writeReceipts();
    }
  }

  private void post(LedgerEntry entry) {
    synchronized (books) {
      Postings.post(entry.event(), books, policies.get(), entry.recordedAt());
    }
    totals.add(entry);
  }

  /** Does a bounded piece of a rebuild, and says whether there is more. */
  public boolean rebuild() {
    if (rebuilder.progress() == null) {
      return false;
    }
    rebuilder.step(sequence);
    write();
    return rebuilder.progress() != null;
  }

  /** Deletes a bounded part of what can no longer matter. */
  public void sweep(long now) {
    if (rebuilder.progress() == null) {
      sweeper.step(policies.get(), now);
    }
  }

  /** Raises the alerts that are due and stores all changes. It must precede every commit. */
  public void write() {
    Policy policy = policies.get();
    for (Scope scope : books.changedScopes()) {
      List<Alert> alerts;
      synchronized (books) {
        // By the team's own time, so that a clock which steps back finds no period gone.
        long now = books.timeOf(scope.team(), 0);
        alerts =
            rebuilder.progress() == null ? Thresholds.raise(books, policy, scope, now) : List.of();
        books.edit(scope).prune(scope, policy, now);
      }
      alerts.forEach(output::alert);
    }
    books.write();
    totals.write().forEach(output::totals);
    store.write(List.of(new Store.Entry(Keys.first(Keys.POSITION), position().encode())));
  }
}
