package dev.tallygate.aggregator.partition;

import static java.util.Objects.requireNonNull;

import dev.tallygate.aggregator.format.AccountFormat;
import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.format.ReceiptFormat;
import dev.tallygate.aggregator.store.Store;
import dev.tallygate.aggregator.store.StoredBooks;
import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.policy.Policy;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Walks round a partition's stores, deleting idle accounts and whatever is past retention. */
final class Sweeper {
  /** Allows for clocks that disagree and for input that was accepted long before it is folded. */
  private static final long MARGIN = Duration.ofDays(1).toMillis();

  private static final int LEAST = 50;
  private static final int MOST = 20_000;

  private final Store store;
  private final Store receipts;
  private final StoredBooks books;
  private final Walk accountWalk;
  private final Walk receiptWalk;
  private long entries;

  Sweeper(Store store, Store receipts, StoredBooks books) {
    this.store = store;
    this.receipts = receipts;
    this.books = books;
    this.accountWalk = new Walk(store, Keys.first(Keys.ACCOUNT), Keys.beyond(Keys.ACCOUNT));
    this.receiptWalk = new Walk(receipts, Keys.beforeReceipts(), Keys.beyondReceipts());
  }

  /** The walk keeps pace with what is added. */
  void note(int added) {
    entries += added;
  }

  void step(Policy policy, long now) {
    sweepAccounts(policy, now - MARGIN);
    long oldest = now - MARGIN - policy.settings().retention();
    if (oldest > 0) {
      List<Store.Entry> seen = receiptWalk.next((int) Math.min(MOST, LEAST + 4 * entries));
      delete(
          receipts,
          seen.stream()
              .filter(entry -> ReceiptFormat.timeOf(requireNonNull(entry.value())) < oldest));
      long day = Duration.ofMillis(oldest).toDays();
      delete(store, store.range(Keys.first(Keys.TOTALS), Keys.totals("", day), LEAST).stream());
    }
    entries = 0;
  }

  private void sweepAccounts(Policy policy, long idleSince) {
    for (Store.Entry entry : accountWalk.next((int) Math.min(MOST, LEAST + entries / 100))) {
      Scope scope = Keys.scopeOf(entry.key());
      Account account = AccountFormat.decode(requireNonNull(entry.value()));
      if (account.clock() < idleSince) {
        account.prune(scope, policy, idleSince);
        if (account.isEmpty()) {
          synchronized (books) {
            books.edit(scope).prune(scope, policy, idleSince);
          }
        }
      }
    }
  }

  private static void delete(Store store, Stream<Store.Entry> entries) {
    store.write(entries.map(entry -> new Store.Entry(entry.key(), null)).toList());
  }

  /** Goes through a range of keys a few at a time, and then begins again. */
  private static final class Walk {
    private final Store store;
    private final byte[] first;
    private final byte[] last;
    private byte[] from;

    Walk(Store store, byte[] first, byte[] last) {
      this.store = store;
      this.first = first;
      this.last = last;
      this.from = first;
    }

    List<Store.Entry> next(int most) {
      List<Store.Entry> entries = store.range(from, last, most);
      from = entries.size() < most ? first : entries.get(most - 1).key();
      return entries;
    }
  }
}
