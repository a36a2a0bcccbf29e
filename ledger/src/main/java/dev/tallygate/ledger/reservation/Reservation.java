package dev.tallygate.ledger.reservation;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import java.util.Map;

/**
 * An open hold.
 *
 * @param asked the call that opened it, whose time is the period in which it will be billed
 * @param given the call's quantities before anything was derived or priced
 * @param granted what was held at first: the call's quantities, plus a margin on estimates
 * @param progress what Extend has reported so far, derived and priced
 * @param expectedRate usage a second by metric, for the breaker
 * @param ttl the milliseconds by which Extend renews it unless told otherwise
 * @param surcharge the share added to its cost because it drew on a burst pool
 * @param tripped whether the breaker has told it to stop
 */
public record Reservation(
    Event asked,
    Map<String, Amount> given,
    Map<String, Amount> granted,
    Map<String, Amount> progress,
    Map<String, Amount> expectedRate,
    long ttl,
    long expiresAt,
    Amount surcharge,
    boolean tripped) {

  public Identity identity() {
    return asked.identity();
  }

  public boolean expiredAt(long now) {
    return now >= expiresAt;
  }

  /** Work that has run past its grant holds what it has used. */
  public Amount held(String metric) {
    return granted.getOrDefault(metric, Amount.ZERO).max(used(metric));
  }

  public Amount used(String metric) {
    return progress.getOrDefault(metric, Amount.ZERO);
  }

  public Reservation renewed(Map<String, Amount> newProgress, long newExpiry, boolean nowTripped) {
    return new Reservation(
        asked, given, granted, newProgress, expectedRate, ttl, newExpiry, surcharge, nowTripped);
  }
}
