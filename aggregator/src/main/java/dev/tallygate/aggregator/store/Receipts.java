package dev.tallygate.aggregator.store;

import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.format.ReceiptFormat;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.event.Identity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A partition's receipts. Nearly every identity asked about is new, which a filter can say once it
 * has learnt the keys that were stored before. Until then, and if they are too many, the store
 * does.
 */
final class Receipts {
  private static final int MAX_ABSENT = 16_384;

  /** Takes a few milliseconds to read. */
  private static final int PAGE = 4_000;

  private record Filed(byte[] key, long place, Receipt receipt) {}

  private final Store store;
  private final Object lock;
  private final ReceiptFilter filter;
  private Map<Identity, Filed> filed = new HashMap<>();

  /** Identities that the store lately did not have: a call asks three times on its way. */
  private final Set<Identity> absent = new HashSet<>();

  /** Where the filter goes on learning; null when it has finished or given up. */
  private byte @Nullable [] unlearnt = Keys.beforeReceipts();

  private boolean filtered;

  /** An identity is usually filed straight after it was asked about. */
  private @Nullable Identity lastIdentity;

  private byte[] lastKey = new byte[0];

  /** Callers hold the lock, except for {@link #learn} and {@link #write}, which take it. */
  Receipts(Store store, int filterWords, Object lock) {
    this.store = store;
    this.lock = lock;
    this.filter = new ReceiptFilter(filterWords);
    learn();
  }

  @Nullable Receipt get(Identity identity) {
    byte[] key = key(identity);
    if ((filtered && !filter.mayHave(key)) || absent.contains(identity)) {
      return null;
    }
    Filed unwritten = filed.get(identity);
    if (unwritten != null) {
      return unwritten.receipt();
    }
    byte[] stored = store.get(key);
    if (stored != null) {
      return ReceiptFormat.decode(identity, stored);
    }
    if (absent.size() == MAX_ABSENT) {
      absent.clear();
    }
    absent.add(identity);
    return null;
  }

  void file(Receipt receipt) {
    Identity identity = receipt.event().identity();
    byte[] key = key(identity);
    filter.add(key);
    absent.remove(identity);
    filed.put(identity, new Filed(key, ReceiptFilter.place(key), receipt));
  }

  @SuppressWarnings("ReferenceEquality") // An equal identity only costs a hash.
  private byte[] key(Identity identity) {
    if (identity != lastIdentity) {
      lastKey = Keys.receipt(identity);
      lastIdentity = identity;
    }
    return lastKey;
  }

  int unwritten() {
    return filed.size();
  }

  /** Shows the filter the next few stored keys. */
  void learn() {
    if (unlearnt == null) {
      return;
    }
    List<Store.Entry> page = store.range(unlearnt, Keys.beyondReceipts(), PAGE);
    synchronized (lock) {
      page.forEach(entry -> filter.add(entry.key()));
      filtered = page.size() < PAGE;
    }
    if (page.size() < PAGE) {
      unlearnt = null;
      return;
    }
    // Keys are spread evenly, so the span of a page tells how many there are.
    byte[] last = page.get(PAGE - 1).key();
    long span = ReceiptFilter.place(last) - ReceiptFilter.place(page.get(0).key());
    unlearnt = ((long) PAGE << Integer.SIZE) > filter.capacity() * span ? null : last;
  }

  void write() {
    List<Filed> sorted = new ArrayList<>(filed.values());
    // RocksDB inserts sorted keys faster.
    sorted.sort((a, b) -> Long.compare(a.place(), b.place()));
    List<Store.Entry> entries = new ArrayList<>(sorted.size());
    for (Filed each : sorted) {
      entries.add(new Store.Entry(each.key(), ReceiptFormat.encode(each.receipt())));
    }
    store.write(entries);
    synchronized (lock) {
      filed = new HashMap<>(2 * entries.size());
    }
  }
}
