package dev.tallygate.aggregator.partition;

import static java.util.Objects.requireNonNull;

import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.format.Position;
import dev.tallygate.aggregator.store.Store;
import dev.tallygate.aggregator.store.StoredBooks;
import dev.tallygate.ledger.history.LedgerEntry;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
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
  private final LedgerReader ledger;
  private final java.util.function.Consumer<LedgerEntry> post;

  /** The newest entries, which the ledger does not show until they are committed. */
  private final Deque<LedgerEntry> recent = new ArrayDeque<>();

  private volatile Position.@Nullable Rebuild progress;

  Rebuilder(
      Position.@Nullable Rebuild progress,
      Store store,
      StoredBooks books,
      LedgerReader ledger,
      java.util.function.Consumer<LedgerEntry> post) {
    this.progress = progress;
    this.store = store;
    this.books = books;
    this.ledger = ledger;
    this.post = post;
  }

  Position.@Nullable Rebuild progress() {
    return progress;
  }

  void begin() {
    progress = Position.Rebuild.START;
  }

  void note(LedgerEntry entry) {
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
    if (done == last) {
      recent.clear();
    }
    progress = done == last ? null : new Position.Rebuild(true, page.next(), done);
  }

  /** Posts those of the entries that come after the ones already posted. */
  private long replay(Collection<LedgerEntry> entries, long posted) {
    long done = posted;
    for (LedgerEntry entry : entries) {
      if (entry.sequence() > done) {
        post.accept(entry);
        done = entry.sequence();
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
    return entries.size() < CLEARED_AT_ONCE;
  }
}
