package dev.tallygate.ledger.account;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.reservation.Reservation;
import org.jspecify.annotations.Nullable;

/**
 * What became of an identity, kept so that it is counted once and can be voided.
 *
 * @param event what it was billed, which for a lapsed reservation may be nothing
 * @param firstAsked the fingerprint of the call that first used the identity
 * @param lapsed the reservation, if it was released or expired and so may yet be settled
 */
public record Receipt(State state, Event event, long firstAsked, @Nullable Reservation lapsed) {

  /** The order is stored: add new values at the end. */
  public enum State {
    COUNTED,
    VOIDED,
    RELEASED,
    EXPIRED
  }

  /** Whether a call under the same identity is a retry rather than a conflict. */
  public boolean repeatedBy(Event other) {
    return other.fingerprint() == event.fingerprint() || other.fingerprint() == firstAsked;
  }

  public boolean hasBilledUsage() {
    return state == State.COUNTED || (state == State.EXPIRED && !event.quantities().isEmpty());
  }
}
