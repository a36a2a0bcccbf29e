package dev.tallygate.aggregator.store;

import dev.tallygate.aggregator.format.AccountFormat;
import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A partition's books, with changes held back until {@link #write}: an account that changes a
 * thousand times between two commits is stored once.
 *
 * <p>Callers hold this object's lock, except that the fold, which alone changes the books, writes
 * them out without it so that decisions do not wait for the stores.
 */
public final class StoredBooks implements Books {
  private final Store books;
  private final Receipts receipts;
  private final WriteBack<Scope, Account> accounts;
  private final OpenReservations open;

  public StoredBooks(Store books, Store receipts, Budget budget) {
    this.books = books;
    this.receipts = new Receipts(receipts, budget.filterWords(), this);
    this.accounts = new WriteBack<>(budget.accounts(), this::load);
    this.open = new OpenReservations(books);
  }

  @Override
  public Account account(Scope scope) {
    return accounts.get(scope);
  }

  @Override
  public Account edit(Scope scope) {
    return accounts.edit(scope);
  }

  private Account load(Scope scope) {
    byte[] stored = books.get(Keys.account(scope));
    return stored == null ? new Account() : AccountFormat.decode(stored);
  }

  @Override
  public @Nullable Receipt receipt(Identity identity) {
    return receipts.get(identity);
  }

  @Override
  public void file(Receipt receipt) {
    receipts.file(receipt);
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
    List<Scope> scopes = new ArrayList<>(accounts.unwritten());
    accounts.forEachChanged((scope, account) -> scopes.add(scope));
    return scopes;
  }

  public int unwrittenAccounts() {
    return accounts.unwritten();
  }

  public int unwrittenReceipts() {
    return receipts.unwritten();
  }

  /** Forgets the accounts in memory, whose stored form is about to be deleted. */
  public void forgetAccounts() {
    accounts.clear();
  }

  /** Does a bounded part of the reading after which new identities are told without the store. */
  public void learnReceipts() {
    receipts.learn();
  }

  public void writeReceipts() {
    receipts.write();
  }

  public void write() {
    writeReceipts();
    List<Store.Entry> entries = open.takeChanges();
    accounts.forEachChanged(
        (scope, account) ->
            entries.add(
                new Store.Entry(
                    Keys.account(scope),
                    account.isEmpty() ? null : AccountFormat.encode(account))));
    books.write(entries);
    synchronized (this) {
      accounts.markWritten();
    }
  }
}
