package dev.tallygate.enforcer.whatif;

import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Books without receipts: the ledger has no duplicates, so memory can follow accounts alone. */
final class Accounts implements Books {
  private final Map<Scope, Account> accounts = new HashMap<>();

  int size() {
    return accounts.size();
  }

  void clear() {
    accounts.clear();
  }

  void prune(Policy policy, long now) {
    accounts.forEach((scope, account) -> account.prune(scope, policy, now));
    accounts.values().removeIf(Account::isEmpty);
  }

  @Override
  public Account account(Scope scope) {
    Account account = accounts.get(scope);
    return account == null ? new Account() : account;
  }

  @Override
  public Account edit(Scope scope) {
    return accounts.computeIfAbsent(scope, absent -> new Account());
  }

  @Override
  public @Nullable Receipt receipt(Identity identity) {
    return null;
  }

  @Override
  public void file(Receipt receipt) {}

  @Override
  public @Nullable Reservation reservation(Identity identity) {
    return null;
  }

  @Override
  public Collection<Reservation> reservations(String team) {
    return List.of();
  }

  @Override
  public void hold(Reservation reservation) {
    throw new UnsupportedOperationException("the ledger has no reservations to replay");
  }

  @Override
  public void free(Identity identity) {
    throw new UnsupportedOperationException("the ledger has no reservations to replay");
  }
}
