package dev.tallygate.aggregator.store;

import dev.tallygate.aggregator.format.AccountFormat;
import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.format.ReceiptFormat;
import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A partition's books, with changes held back until {@link #write}: an account that changes a
 * thousand times between two commits is stored once.
 *
 * <p>Callers hold this object's lock, except that the fold, which alone changes the books, writes
 * them out without it so that decisions do not wait for the stores.
 */
public final class StoredBooks implements Books {
  private static final int MAX_ABSENT = 16_384;

  private record Filed(byte[] key, Receipt receipt) {}

  private final Store books;
  private final Store receipts;
  private final Map<Scope, Account> cached;
  private final OpenReservations open;
  private Map<Scope, Account> changed = new HashMap<>();
  private Map<Identity, Filed> filed = new HashMap<>();

  /** The keys of identities lately found to have no receipt: a call asks three times on its way. */
  private final Map<Identity, byte[]> absent = new HashMap<>();

  /** Opens the books, keeping at most this many unchanged accounts in memory. */
  public StoredBooks(Store books, Store receipts, int cachedAccounts) {
    this.books = books;
    this.receipts = receipts;
    this.open = new OpenReservations(books);
    this.cached =
        new LinkedHashMap<>(16, 0.75f, true) {
          @Override
          protected boolean removeEldestEntry(Map.Entry<Scope, Account> eldest) {
            return size() > cachedAccounts;
          }
        };
  }

  @Override
  public Account account(Scope scope) {
    Account account = changed.get(scope);
    return account != null ? account : cached.computeIfAbsent(scope, this::load);
  }

  @Override
  public Account edit(Scope scope) {
    Account account = changed.get(scope);
    if (account == null) {
      account = cached.computeIfAbsent(scope, this::load);
      changed.put(scope, account);
    }
    return account;
  }

  private Account load(Scope scope) {
    byte[] stored = books.get(Keys.account(scope));
    return stored == null ? new Account() : AccountFormat.decode(stored);
  }

  @Override
  public @Nullable Receipt receipt(Identity identity) {
    if (absent.containsKey(identity)) {
      return null;
    }
    Filed unwritten = filed.get(identity);
    if (unwritten != null) {
      return unwritten.receipt();
    }
    byte[] key = Keys.receipt(identity);
    byte[] stored = receipts.get(key);
    if (stored != null) {
      return ReceiptFormat.decode(identity, stored);
    }
    if (absent.size() == MAX_ABSENT) {
      absent.clear();
    }
    absent.put(identity, key);
    return null;
  }

  @Override
  public void file(Receipt receipt) {
    Identity identity = receipt.event().identity();
    byte[] key = absent.remove(identity);
    filed.put(identity, new Filed(key == null ? Keys.receipt(identity) : key, receipt));
  }

  @Override
  public @Nullable Reservation reservation(Identity identity) {
    return open.get(identity);
  }

  @Override
  public Collection<Reservation> reservations(String team) {
    return open.of(team);
  }

  @Override
  public void hold(Reservation reservation) {
    open.put(reservation);
  }

  @Override
  public void free(Identity identity) {
    open.remove(identity);
  }

  public OpenReservations open() {
    return open;
  }

  /** The scopes whose accounts have changed since the last write. */
  public List<Scope> changedScopes() {
    return List.copyOf(changed.keySet());
  }

  public int unwrittenAccounts() {
    return changed.size();
  }

  public int unwrittenReceipts() {
    return filed.size();
  }

  /** Forgets the accounts in memory, whose stored form is about to be deleted. */
  public void forgetAccounts() {
    changed.clear();
    cached.clear();
  }

  public void writeReceipts() {
    List<Store.Entry> entries = new ArrayList<>(filed.size());
    filed
        .values()
        .forEach(
            each -> entries.add(new Store.Entry(each.key(), ReceiptFormat.encode(each.receipt()))));
    // RocksDB inserts sorted keys faster.
    entries.sort((a, b) -> Arrays.compareUnsigned(a.key(), b.key()));
    receipts.write(entries);
    synchronized (this) {
      filed = new HashMap<>(2 * entries.size());
    }
  }

  public void write() {
    writeReceipts();
    List<Store.Entry> entries = open.takeChanges();
    changed.forEach(
        (scope, account) ->
            entries.add(
                new Store.Entry(
                    Keys.account(scope),
                    account.isEmpty() ? null : AccountFormat.encode(account))));
    books.write(entries);
    synchronized (this) {
      changed = new HashMap<>();
    }
  }
}
