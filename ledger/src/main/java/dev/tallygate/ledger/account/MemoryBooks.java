package dev.tallygate.ledger.account;

import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Books in memory: standing alone, or as changes on top of others, which they leave untouched. */
public final class MemoryBooks implements Books {
  private final @Nullable Books base;
  private final Map<Scope, Account> accounts = new HashMap<>();
  private final Map<Identity, Receipt> receipts = new HashMap<>();
  private final Map<Identity, Reservation> held = new HashMap<>();
  private final Set<Identity> freed = new HashSet<>();

  public MemoryBooks() {
    this.base = null;
  }

  public MemoryBooks(Books base) {
    this.base = base;
  }

  /** How many things these books hold themselves. */
  public int size() {
    return accounts.size() + receipts.size() + held.size() + freed.size();
  }

  /** Whether these books, rather than those below, say what became of the identity. */
  public boolean holds(Identity identity) {
    return receipts.containsKey(identity) || held.containsKey(identity) || freed.contains(identity);
  }

  @Override
  public Account account(Scope scope) {
    Account account = accounts.get(scope);
    if (account != null) {
      return account;
    }
    return base == null ? new Account() : base.account(scope);
  }

  @Override
  public Account edit(Scope scope) {
    return accounts.computeIfAbsent(
        scope, absent -> base == null ? new Account() : base.account(scope).copy());
  }

  @Override
  public @Nullable Receipt receipt(Identity identity) {
    Receipt receipt = receipts.get(identity);
    return receipt != null || base == null ? receipt : base.receipt(identity);
  }

  @Override
  public void file(Receipt receipt) {
    receipts.put(receipt.event().identity(), receipt);
  }

  @Override
  public @Nullable Reservation reservation(Identity identity) {
    Reservation reservation = held.get(identity);
    return reservation != null || base == null || freed.contains(identity)
        ? reservation
        : base.reservation(identity);
  }

  @Override
  public Collection<Reservation> reservations(String team) {
    Collection<Reservation> below = base == null ? List.of() : base.reservations(team);
    if (held.isEmpty() && freed.isEmpty()) {
      return below;
    }
    return Stream.concat(
            below.stream()
                .filter(
                    open -> !held.containsKey(open.identity()) && !freed.contains(open.identity())),
            held.values().stream().filter(open -> open.identity().team().equals(team)))
        .toList();
  }

  @Override
  public void hold(Reservation reservation) {
    held.put(reservation.identity(), reservation);
  }

  @Override
  public void free(Identity identity) {
    held.remove(identity);
    if (base != null) {
      freed.add(identity);
    }
  }
}
