package dev.tallygate.enforcer.quota;

import dev.tallygate.enforcer.owner.Owner;
import dev.tallygate.enforcer.owner.Rule;
import dev.tallygate.internal.JointRequest;
import dev.tallygate.internal.JointResponse;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.decision.Admissions;
import dev.tallygate.ledger.decision.JointCalls;
import dev.tallygate.ledger.decision.Overview;
import dev.tallygate.ledger.decision.Reservations;
import dev.tallygate.ledger.decision.Ruling;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.ExtendRequest;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.GetLimitsResponse;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.ReleaseRequest;
import dev.tallygate.v1.SettleRequest;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Answers the quota API on the node that owns the team. A request is checked and priced on the
 * thread that brings it, which leaves the owner only the deciding.
 */
final class Answers {
  /** Bounds a partition's memory, as each team's own bound does not. */
  private static final int MAX_OPEN_RESERVATIONS = 100_000;

  private final Supplier<Policy> policies;
  private final Clock clock;

  Answers(Supplier<Policy> policies, Clock clock) {
    this.policies = policies;
    this.clock = clock;
  }

  CompletableFuture<Decision> consume(QuotaRequest request, Owner owner) {
    Event event =
        Requests.event(
            request, Requests.draft(request), Origin.CONSUME, policies.get(), clock.millis());
    Priority priority = Priority.parse(request.getPriority());
    return decide(
        owner,
        event.team(),
        request.getExplain(),
        (books, policy, now) -> Admissions.consume(books, policy, event, priority, now));
  }

  CompletableFuture<Decision> check(QuotaRequest request, Owner owner) {
    boolean identified = !request.getId().isEmpty();
    EventDraft draft =
        Requests.draft(identified ? request : request.toBuilder().setId("check").build());
    Event event =
        EventRules.acceptEvenIfEmpty(
            draft, Provenance.of(Origin.CONSUME), policies.get(), clock.millis());
    Priority priority = Priority.parse(request.getPriority());
    return decide(
        owner,
        event.team(),
        request.getExplain(),
        (books, policy, now) ->
            Ruling.of(Admissions.check(books, policy, event, identified, priority, now)));
  }

  CompletableFuture<Decision> reserve(QuotaRequest request, Owner owner) {
    if (owner.openReservations() >= MAX_OPEN_RESERVATIONS) {
      throw Refusal.unavailable(
          "the team's partition has "
              + MAX_OPEN_RESERVATIONS
              + " open reservations; settle or release some");
    }
    Policy current = policies.get();
    EventDraft draft = Requests.draft(request);
    Event event = Requests.event(request, draft, Origin.CONSUME, current, clock.millis());
    Admissions.Terms terms = Requests.terms(request, draft, event, current);
    Priority priority = Priority.parse(request.getPriority());
    return decide(
        owner,
        event.team(),
        request.getExplain(),
        (books, policy, now) -> Admissions.reserve(books, policy, event, terms, priority, now));
  }

  CompletableFuture<Decision> extend(ExtendRequest request, Owner owner) {
    EventDraft report = Requests.draft(request);
    long ttl = Requests.ttl(request.getTtlSeconds());
    return decide(
        owner,
        report.team(),
        false,
        (books, policy, now) -> Reservations.extend(books, policy, report, ttl, now));
  }

  CompletableFuture<Decision> settle(SettleRequest request, Owner owner) {
    EventDraft report = Requests.draft(request);
    Provenance.Outcome outcome = Requests.outcome(request);
    return decide(
        owner,
        report.team(),
        false,
        (books, policy, now) -> Reservations.settle(books, policy, report, outcome, now));
  }

  CompletableFuture<Decision> release(ReleaseRequest request, Owner owner) {
    Identity identity =
        EventRules.identity(request.getTeam(), request.getSource(), request.getId());
    return decide(
        owner,
        identity.team(),
        false,
        (books, policy, now) -> Reservations.release(books, policy, identity, now));
  }

  CompletableFuture<GetLimitsResponse> limits(GetLimitsRequest request, Owner owner) {
    Event caller =
        Event.about(
            Fields.required("team", request.getTeam()),
            request.getUser().isEmpty() ? null : Fields.required("user", request.getUser()),
            Fields.map("dimensions", request.getDimensionsMap(), Fields.MAX_VALUE));
    Priority priority = Priority.parse(request.getPriority());
    return owner
        .submit(
            caller.team(),
            (books, policy, now) -> Ruling.of(Overview.of(books, policy, caller, priority, now)))
        .thenApply(Responses::of);
  }

  CompletableFuture<JointResponse> consumeJointly(JointRequest request, Owner owner) {
    List<Event> asks =
        request.getAsksList().stream().map(ask -> event(ask, Origin.CONSUME)).toList();
    List<Event> happened =
        request.getHappenedList().stream()
            .map(
                each ->
                    event(
                        each,
                        each.getQuantitiesMap().values().stream()
                                .anyMatch(amount -> amount.startsWith("-"))
                            ? Origin.CORRECTION
                            : Origin.EVENT))
            .toList();
    boolean explain =
        Stream.concat(request.getAsksList().stream(), request.getHappenedList().stream())
            .anyMatch(QuotaRequest::getExplain);
    return owner
        .submit(
            request.getTeam(),
            (books, policy, now) ->
                JointCalls.consume(books, policy, asks, happened, Priority.NORMAL, now))
        .thenApply(
            decisions -> {
              JointResponse.Builder response = JointResponse.newBuilder();
              decisions.forEach(
                  decision ->
                      response.addDecisions(
                          Responses.of(decision, request.getTeam(), policies.get(), explain)));
              return response.build();
            });
  }

  private Event event(QuotaRequest request, Origin origin) {
    return Requests.event(request, Requests.draft(request), origin, policies.get(), clock.millis());
  }

  private CompletableFuture<Decision> decide(
      Owner owner,
      String team,
      boolean explain,
      Rule<dev.tallygate.ledger.decision.Decision> rule) {
    return owner
        .submit(team, rule)
        .thenApply(decision -> Responses.of(decision, team, policies.get(), explain));
  }
}
