package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.DistinctValues;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.fold.Postings;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Consume, Check and Reserve: may this call go ahead? */
public final class Admissions {
  /** Bounds a team's memory, and the time that each of its decisions takes. */
  public static final int MAX_OPEN_RESERVATIONS = 10_000;

  private Admissions() {}

  /**
   * What a reservation asks for beyond an ordinary call.
   *
   * @param given the call's quantities before anything was derived or priced
   * @param hold what to hold: the call's quantities, plus a margin on estimates
   */
  public record Terms(
      Map<String, Amount> given,
      Map<String, Amount> hold,
      Map<String, Amount> expectedRate,
      long ttl) {}

  /** Checks and charges in one step. The call's time becomes the team's present. */
  public static Ruling<Decision> consume(
      Books books, Policy policy, Event call, Priority priority, long clock) {
    Situation situation = Situation.of(books, policy, call, priority, clock);
    Decision repeated = repeated(situation);
    if (repeated != null) {
      return Ruling.of(repeated);
    }
    requireRoomForAccounts(situation);
    Assessment assessment = new Assessment(situation).weigh(call.quantities(), Map.of());
    Event event = assessment.marked(call.at(situation.now())).with(assessment.asked());
    if (!assessment.allowed()) {
      return denied(assessment, event);
    }
    Decision decision =
        assessment.decision(event.quantities(), Map.of(), event.quantity(Metric.COST), false);
    return new Ruling<>(decision, List.of(new Operation.Charge(event)), assessment.notices(event));
  }

  /**
   * The answer that {@link #consume} would give, with the limits as they stand now.
   *
   * @param identified whether the caller gave an id, which may then turn out to be a duplicate
   */
  public static Decision check(
      Books books, Policy policy, Event call, boolean identified, Priority priority, long clock) {
    Situation situation = Situation.of(books, policy, call, priority, clock);
    if (call.quantities().isEmpty()) {
      return new Assessment(situation)
          .survey(metric -> true)
          .decision(Map.of(), Map.of(), Amount.ZERO, false);
    }
    Decision repeated = identified ? repeated(situation) : null;
    if (repeated != null) {
      return repeated;
    }
    Assessment assessment = new Assessment(situation).weigh(call.quantities(), Map.of());
    return assessment.decision(
        Map.of(), Map.of(), assessment.asked().getOrDefault(Metric.COST, Amount.ZERO), false);
  }

  public static Ruling<Decision> reserve(
      Books books, Policy policy, Event call, Terms terms, Priority priority, long clock) {
    Situation situation = Situation.of(books, policy, call, priority, clock);
    Decision repeated = repeated(situation);
    if (repeated != null) {
      return Ruling.of(repeated);
    }
    if (books.reservations(call.team()).size() >= MAX_OPEN_RESERVATIONS) {
      throw Refusal.unavailable(
          "team: "
              + Refusal.quote(call.team())
              + " has "
              + MAX_OPEN_RESERVATIONS
              + " open reservations; settle or release some");
    }
    requireRoomForAccounts(situation);
    // A level that is to fall frees nothing until it has.
    Map<String, Amount> hold = new HashMap<>(terms.hold());
    hold.values().removeIf(amount -> amount.signum() <= 0);
    Assessment assessment = new Assessment(situation).weigh(hold, Map.of());
    Event event = assessment.marked(call.at(situation.now()));
    if (!assessment.allowed()) {
      return denied(assessment, event);
    }
    Reservation reservation =
        new Reservation(
            event,
            terms.given(),
            assessment.asked(),
            Map.of(),
            terms.expectedRate(),
            terms.ttl(),
            situation.now() + terms.ttl(),
            assessment.surcharge(),
            false);
    Decision decision =
        assessment.decision(Map.of(), reservation.granted(), reservation.held(Metric.COST), false);
    return new Ruling<>(
        decision.expiringAt(reservation.expiresAt()),
        List.of(new Operation.Hold(reservation)),
        assessment.notices(event));
  }

  /** Refuses a new user or dimension value of a team that has brought too many today. */
  private static void requireRoomForAccounts(Situation situation) {
    Event call = situation.event();
    int most = situation.policy().settings().maxDistinctValues();
    if (DistinctValues.today(situation.books().account(Scope.ofTeam(call.team())), situation.now())
        < most) {
      return;
    }
    List<@Nullable Scope> scopes = new ArrayList<>();
    scopes.add(call.user() == null ? null : Scope.ofUser(call.team(), call.user()));
    situation
        .limits()
        .forEach(limit -> scopes.add(Postings.countedIn(limit, call.at(situation.now()))));
    for (Scope scope : scopes) {
      if (scope != null && !scope.isTeam() && situation.books().account(scope).isNew()) {
        throw new Refusal(
            Refusal.Kind.TOO_LARGE,
            "too_many_values",
            (scope.isUser() ? "user: " : "dimensions." + scope.per() + ": ")
                + Refusal.quote(scope.value())
                + " is new, and the team has had "
                + most
                + " new users and dimension values today, which is the policy's max_distinct_values");
      }
    }
  }

  static Refusal conflict(Identity identity) {
    return Refusal.conflict(
        "id_conflict",
        "id: "
            + Refusal.quote(identity.id())
            + " was already used with other quantities; give each call its own id");
  }

  /** The answer to an id that was allowed before; null if it is new. */
  private static @Nullable Decision repeated(Situation situation) {
    Event call = situation.event();
    Reservation open = situation.books().reservation(call.identity());
    if (open != null) {
      if (open.asked().fingerprint() != call.fingerprint()) {
        throw conflict(call.identity());
      }
      return duplicate(situation, open.held(Metric.COST)).expiringAt(open.expiresAt());
    }
    Receipt receipt = situation.books().receipt(call.identity());
    if (receipt != null && !receipt.repeatedBy(call)) {
      throw conflict(call.identity());
    }
    return receipt == null ? null : duplicate(situation, receipt.event().quantity(Metric.COST));
  }

  static Decision duplicate(Situation situation, Amount cost) {
    return new Assessment(situation)
        .observe(situation.event().quantities().keySet())
        .decision(Map.of(), Map.of(), cost, true);
  }

  private static Ruling<Decision> denied(Assessment assessment, Event event) {
    return new Ruling<>(
        assessment.decision(Map.of(), Map.of(), event.quantity(Metric.COST), false),
        assessment.blocks(),
        assessment.notices(event));
  }
}
