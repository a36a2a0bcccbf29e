package dev.tallygate.aggregator.partition;

import static java.util.Objects.requireNonNull;

import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.format.Position;
import dev.tallygate.aggregator.store.Store;
import dev.tallygate.aggregator.store.StoredBooks;
import dev.tallygate.aggregator.store.Totals;
import dev.tallygate.ledger.history.LedgerEntry;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes a partition's accounts and totals again from its ledger, in steps that each fit in a
 * transaction. Meanwhile the fold goes on writing the ledger, and leaves the counting to this.
 */
final class Rebuilder {
  private static final int CLEARED_AT_ONCE = 10_000;
  private static final int MAX_RECENT = 50_000;

  private final Store store;
  private final StoredBooks books;
  private final Totals totals;
  private final LedgerReader ledger;
  private final Consumer<LedgerEntry> post;

  /** The newest entries, which the ledger does not show until they are committed. */
  private final Deque<LedgerEntry> recent = new ArrayDeque<>();

  /**
   * Sums over the entries since the task began, as the fold wrote them and as they were replayed.
   * They differ on a node that has lost the partition without knowing it, which is then reading its
   * successor's ledger and must not go on to decide from it.
   */
  private long writtenSum;

  private long replayedSum;
  private final long restoredSequence;
  private volatile Position.@Nullable Rebuild progress;

  Rebuilder(
      Position restored,
      Store store,
      StoredBooks books,
      Totals totals,
      LedgerReader ledger,
      Consumer<LedgerEntry> post) {
    this.progress = restored.rebuild();
    this.restoredSequence = restored.sequence();
    this.store = store;
    this.books = books;
    this.totals = totals;
    this.ledger = ledger;
    this.post = post;
  }

  Position.@Nullable Rebuild progress() {
    return progress;
  }

  void begin() {
    progress = Position.Rebuild.START;
    replayedSum = 0;
  }

  /** Hears of every entry that the fold writes. */
  void note(LedgerEntry entry) {
    writtenSum = 31 * writtenSum + entry.event().identity().hashCode();
    if (progress == null) {
      return;
    }
    if (recent.size() == MAX_RECENT) {
      recent.removeFirst();
    }
    recent.addLast(entry);
  }

  /** Takes one step towards the ledger entry with this sequence. */
  void step(long last) {
    Position.Rebuild before = requireNonNull(progress);
    if (!before.cleared()) {
      progress = new Position.Rebuild(clear(Keys.ACCOUNT) && clear(Keys.TOTALS), 0, 0);
      return;
    }
    LedgerReader.Page page = ledger.read(before.offset());
    long done = replay(page.entries(), before.sequence());
    if (!recent.isEmpty() && recent.getFirst().sequence() <= done + 1) {
      done = replay(recent, done);
    }
    if (done < last) {
      progress = new Position.Rebuild(true, page.next(), done);
    } else if (done == last && replayedSum == writtenSum) {
      recent.clear();
      progress = null;
    } else {
      begin();
    }
  }

  /** Posts those of the entries that come after the ones already posted. */
  private long replay(Collection<LedgerEntry> entries, long posted) {
    long done = posted;
    for (LedgerEntry entry : entries) {
      if (entry.sequence() > done) {
        post.accept(entry);
        done = entry.sequence();
        replayedSum =
            done > restoredSequence ? 31 * replayedSum + entry.event().identity().hashCode() : 0;
      }
    }
    return done;
  }

  private boolean clear(byte kind) {
    List<Store.Entry> entries = store.range(Keys.first(kind), Keys.beyond(kind), CLEARED_AT_ONCE);
    store.write(entries.stream().map(entry -> new Store.Entry(entry.key(), null)).toList());
    synchronized (books) {
      books.forgetAccounts();
    }
    totals.forget();
    return entries.size() < CLEARED_AT_ONCE;
  }
}
