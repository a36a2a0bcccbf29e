package dev.tallygate.ledger.fold;

import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.reservation.Reservation;

/** A change to one team's books. Applying one a second time changes nothing. */
public sealed interface Operation {
  String team();

  /** Counts an event, which also settles a reservation of the same identity. */
  record Charge(Event event) implements Operation {
    @Override
    public String team() {
      return event.team();
    }
  }

  /** Opens or renews a reservation. */
  record Hold(Reservation reservation) implements Operation {
    @Override
    public String team() {
      return reservation.identity().team();
    }
  }

  /** Ends a reservation without a settlement. If it expired, its progress is billed. */
  record Free(Identity identity, boolean expired) implements Operation {
    @Override
    public String team() {
      return identity.team();
    }
  }

  /** Voids a counted event. */
  record Reverse(Identity identity, String reason) implements Operation {
    @Override
    public String team() {
      return identity.team();
    }
  }

  /** Starts a limit's cooling-off period. */
  record Block(Scope scope, String limit, long until) implements Operation {
    @Override
    public String team() {
      return scope.team();
    }
  }
}
