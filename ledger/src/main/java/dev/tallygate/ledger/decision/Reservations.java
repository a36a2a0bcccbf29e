package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.MemoryBooks;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.fold.Fold;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.ReservationSettings;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.reservation.Billing;
import dev.tallygate.ledger.reservation.Breaker;
import dev.tallygate.ledger.reservation.Reservation;
import dev.tallygate.ledger.window.Period;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Extend, Settle, Release and expiry: what becomes of a reservation once it is open. */
public final class Reservations {
  private Reservations() {}

  /**
   * Renews a reservation and says whether its work may go on.
   *
   * @param report the usage so far, of which the identity, quantities and provider's response
   *     matter
   * @param ttl milliseconds from now, or 0 for the reservation's own
   */
  public static Ruling<Decision> extend(
      Books books, Policy policy, EventDraft report, long ttl, long clock) {
    Identity identity = EventRules.identity(report.team(), report.source(), report.id());
    long now = books.timeOf(identity.team(), clock);
    Reservation open = books.reservation(identity);
    if (open == null || open.expiredAt(now)) {
      throw open == null && books.receipt(identity) == null
          ? unknown(identity)
          : Refusal.conflict(
              "reservation_ended",
              "id: the reservation "
                  + Refusal.quote(identity.id())
                  + " has ended; stop its work, and settle it if that is still to do");
    }
    Event reported = report(open, report, Provenance.of(Origin.EXPIRY), policy);
    Map<String, Amount> progress = Billing.progress(open, reported, policy.metrics());
    ReservationSettings settings = policy.settings().reservations();
    String cause =
        open.tripped() ? "it was stopped before" : Breaker.cause(open, progress, settings, now);
    boolean tripped = cause != null && policy.settings().enforce();
    Reservation renewed = open.renewed(progress, now + (ttl == 0 ? open.ttl() : ttl), tripped);

    Map<String, Amount> held = heldBy(open);
    Map<String, Amount> growth = difference(heldBy(renewed), held);
    Situation situation = Situation.of(books, policy, open.asked(), Priority.NORMAL, now);
    Set<String> steady = new HashSet<>(held.keySet());
    steady.removeAll(growth.keySet());
    Decision decision =
        new Assessment(situation)
            .weigh(growth, held)
            .observe(steady)
            .decision(Map.of(), growth, renewed.used(Metric.COST), false)
            .expiringAt(renewed.expiresAt());

    List<Notice> notices = new ArrayList<>();
    if (tripped) {
      String reason =
          "The breaker stopped the reservation "
              + Refusal.quote(identity.id())
              + ": "
              + cause
              + ".";
      decision =
          decision.denied(new Denial(Denial.ANOMALY_DETECTED, "", reason, Period.NEVER, null));
      if (!open.tripped()) {
        notices.add(
            new Notice.Trip(
                Breaker.alert(open, reason, now), Breaker.penalty(open, reason, settings, now)));
      }
    }
    if (decision.denial() != null) {
      notices.add(Assessment.audit(AuditRecord.Kind.STOPPED, open.asked(), decision.denial(), now));
    }
    return new Ruling<>(decision, List.of(new Operation.Hold(renewed)), notices);
  }

  /** Bills the actual amounts, whatever the limits say and even after expiry or release. */
  public static Ruling<Decision> settle(
      Books books, Policy policy, EventDraft report, Provenance.Outcome outcome, long clock) {
    Identity identity = EventRules.identity(report.team(), report.source(), report.id());
    Reservation reservation = books.reservation(identity);
    Receipt receipt = reservation == null ? books.receipt(identity) : null;
    if (receipt != null && receipt.lapsed() == null) {
      return Ruling.of(settledBefore(books, policy, report, receipt, clock));
    }
    reservation = receipt == null ? reservation : receipt.lapsed();
    if (reservation == null) {
      throw unknown(identity);
    }
    Provenance asked = reservation.asked().provenance();
    Event reported =
        report(
            reservation,
            report,
            new Provenance(
                Origin.SETTLEMENT,
                0,
                false,
                asked.atMaximum(),
                asked.address(),
                asked.userAgent(),
                outcome),
            policy);
    Event event =
        Billing.settlement(
            reservation,
            reported,
            EventRules.given(report, policy.metrics(), false),
            report.llm().details(),
            policy);
    return after(new Operation.Charge(event), event, reservation, books, policy, clock);
  }

  /** Frees a hold. One that has already expired is billed its progress all the same. */
  public static Ruling<Decision> release(
      Books books, Policy policy, Identity identity, long clock) {
    Reservation open = books.reservation(identity);
    if (open != null) {
      boolean expired = open.expiredAt(books.timeOf(identity.team(), clock));
      return after(
          new Operation.Free(identity, expired),
          open.asked().with(expired ? open.progress() : Map.of()),
          open,
          books,
          policy,
          clock);
    }
    Receipt receipt = books.receipt(identity);
    if (receipt == null) {
      throw unknown(identity);
    }
    return Ruling.of(
        Admissions.duplicate(
            Situation.of(books, policy, receipt.event(), Priority.NORMAL, clock),
            receipt.event().quantity(Metric.COST)));
  }

  /** Logs the expiry of a reservation, unless it has been renewed or ended meanwhile. */
  public static Ruling<Boolean> expire(Books books, Identity identity, long clock) {
    Reservation open = books.reservation(identity);
    return open != null && open.expiredAt(books.timeOf(identity.team(), clock))
        ? Ruling.of(true, new Operation.Free(identity, true))
        : Ruling.of(false);
  }

  private static Decision settledBefore(
      Books books, Policy policy, EventDraft report, Receipt receipt, long clock) {
    Event again = report(receipt.event(), report, Provenance.of(Origin.SETTLEMENT), policy);
    if (again.fingerprint() != receipt.event().fingerprint()) {
      throw Admissions.conflict(again.identity());
    }
    return Admissions.duplicate(
        Situation.of(books, policy, receipt.event(), Priority.NORMAL, clock),
        receipt.event().quantity(Metric.COST));
  }

  /** The answer to an operation that ends a reservation, read from books that have it applied. */
  private static Ruling<Decision> after(
      Operation operation,
      Event billed,
      Reservation ended,
      Books books,
      Policy policy,
      long clock) {
    Books changed = new MemoryBooks(books);
    Fold.apply(operation, changed, policy, clock);
    Set<String> metrics = new HashSet<>(billed.quantities().keySet());
    metrics.addAll(ended.granted().keySet());
    Assessment assessment =
        new Assessment(Situation.of(changed, policy, billed, Priority.NORMAL, clock))
            .observe(metrics);
    return Ruling.of(
        assessment.decision(Map.of(), Map.of(), billed.quantity(Metric.COST), false), operation);
  }

  private static Event report(
      Reservation reservation, EventDraft report, Provenance provenance, Policy policy) {
    return report(reservation.asked(), report, provenance, policy);
  }

  /** Reads reported usage as that of the opening call: its user, dimensions, time and prices. */
  private static Event report(Event call, EventDraft report, Provenance provenance, Policy policy) {
    EventDraft draft =
        new EventDraft(
            report.team(),
            report.source(),
            report.id(),
            call.user(),
            null,
            report.quantities(),
            report.llm(),
            // The call's own dimensions win, so that usage is billed to the limits that admitted
            // it.
            EventRules.overlay(report.dimensions(), call.dimensions()),
            EventRules.overlay(call.metadata(), report.metadata()),
            Map.of());
    return EventRules.acceptEvenIfEmpty(draft, provenance, policy, call.time());
  }

  private static Map<String, Amount> heldBy(Reservation reservation) {
    Map<String, Amount> held = new HashMap<>(reservation.granted());
    reservation.progress().forEach((metric, used) -> held.merge(metric, used, Amount::max));
    return held;
  }

  private static Map<String, Amount> difference(
      Map<String, Amount> after, Map<String, Amount> before) {
    Map<String, Amount> difference = new HashMap<>(after);
    difference.replaceAll(
        (metric, amount) -> amount.minus(before.getOrDefault(metric, Amount.ZERO)));
    difference.values().removeIf(Amount::isZero);
    return difference;
  }

  private static Refusal unknown(Identity identity) {
    return Refusal.notFound(
        "id: team "
            + Refusal.quote(identity.team())
            + " has no reservation "
            + Refusal.quote(identity.id())
            + " from source "
            + Refusal.quote(identity.source()));
  }
}
