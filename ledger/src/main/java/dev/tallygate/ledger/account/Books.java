package dev.tallygate.ledger.account;

import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** The state of some teams: the fold's stores, or changes held in memory on top of them. */
public interface Books {
  /** The scope's account, which the caller must not change; an empty one if it has none. */
  Account account(Scope scope);

  /** The scope's account, to change. */
  Account edit(Scope scope);

  @Nullable Receipt receipt(Identity identity);

  void file(Receipt receipt);

  @Nullable Reservation reservation(Identity identity);

  /** The team's reservations, including any whose expiry has not been logged yet. */
  Collection<Reservation> reservations(String team);

  void hold(Reservation reservation);

  void free(Identity identity);

  /** The time by which a team lives: the clock's, unless that has stepped back. */
  default long timeOf(String team, long clock) {
    return account(Scope.ofTeam(team)).timeAt(clock);
  }
}
