package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.MemoryBooks;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.fold.Effect;
import dev.tallygate.ledger.fold.Fold;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Adjustments;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.Signals;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.provider.ProviderUsage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** One team's books, a policy and a clock, on which tests make calls as the enforcer would. */
final class Scene {
  static final String TEAM = "acme";

  final MemoryBooks books = new MemoryBooks();
  final List<Event> ledger = new ArrayList<>();
  final List<Notice> notices = new ArrayList<>();
  long now = millis("2026-03-10T12:00:00Z");
  String user;
  Map<String, String> dimensions = Map.of();
  Priority priority = Priority.NORMAL;
  Policy policy = Policy.EMPTY;
  private PolicyState state = PolicyState.EMPTY;
  private int ids;

  static long millis(String instant) {
    return Instant.parse(instant).toEpochMilli();
  }

  static Amount amount(Object value) {
    return Amount.parse(value.toString());
  }

  Scene policy(String yaml) {
    state = Policies.apply(state, yaml, now);
    policy = state.policy();
    return this;
  }

  /** A policy that has only this to say of the team. */
  Scene team(String fields) {
    return policy("teams: {" + TEAM + ": {" + fields + "}}");
  }

  /** A policy that gives the team one limit. */
  Scene limit(String fields) {
    return team("limits: {it: {" + fields + "}}");
  }

  Scene with(Signals signals, Adjustment... adjustments) {
    policy =
        new Policy(
            policy.version(),
            policy.settings(),
            policy.metrics(),
            policy.meters(),
            policy.prices(),
            policy.teams(),
            policy.unlisted(),
            new Adjustments(List.of(adjustments)),
            signals);
    return this;
  }

  Scene at(String instant) {
    now = millis(instant);
    return this;
  }

  Scene after(long seconds) {
    now += seconds * 1000;
    return this;
  }

  Scene as(String name) {
    user = name;
    return this;
  }

  Scene in(String dimension, String value) {
    dimensions = Map.of(dimension, value);
    return this;
  }

  Decision consume(Object... quantities) {
    return consumeAs("call-" + ids++, quantities);
  }

  Decision consumeAs(String id, Object... quantities) {
    return run(
        Admissions.consume(
            books, policy, event(id, null, Origin.CONSUME, quantities), priority, now));
  }

  /** How many of this many calls of one are allowed. */
  long allowed(int calls, String metric) {
    return IntStream.range(0, calls).filter(i -> consume(metric, 1).allowed()).count();
  }

  Decision check(Object... quantities) {
    Event call =
        EventRules.acceptEvenIfEmpty(
            draft("check", null, quantities), Provenance.of(Origin.CONSUME), policy, now);
    return Admissions.check(books, policy, call, false, priority, now);
  }

  Decision reserve(String id, long ttlSeconds, Object... quantities) {
    return reserve(id, ttlSeconds, Map.of(), quantities);
  }

  Decision reserve(String id, long ttlSeconds, Map<String, Amount> rate, Object... quantities) {
    Event call = event(id, null, Origin.CONSUME, quantities);
    Map<String, Amount> given =
        EventRules.given(draft(id, null, quantities), policy.metrics(), false);
    return run(
        Admissions.reserve(
            books,
            policy,
            call,
            new Admissions.Terms(given, call.quantities(), rate, ttlSeconds * 1000),
            priority,
            now));
  }

  Decision extend(String id, Object... quantities) {
    return run(Reservations.extend(books, policy, draft(id, null, quantities), 0, now));
  }

  Decision settle(String id, Object... quantities) {
    return settle(id, new Provenance.Outcome(true, null), quantities);
  }

  Decision settle(String id, Provenance.Outcome outcome, Object... quantities) {
    return run(Reservations.settle(books, policy, draft(id, null, quantities), outcome, now));
  }

  Decision release(String id) {
    return run(Reservations.release(books, policy, identity(id), now));
  }

  boolean expire(String id) {
    return run(Reservations.expire(books, identity(id), now));
  }

  Effect.Result report(String id, long time, Object... quantities) {
    return run(Corrections.count(books, event(id, time, Origin.EVENT, quantities)));
  }

  Effect.Result reverse(String id) {
    return run(Corrections.reverse(books, identity(id), "a mistake"));
  }

  /** What the fold does before a commit. */
  List<Alert> commit() {
    Scope scope = Scope.ofTeam(TEAM);
    long time = books.timeOf(TEAM, 0);
    List<Alert> alerts = Thresholds.raise(books, policy, scope, time);
    books.edit(scope).prune(scope, policy, time);
    return alerts;
  }

  Overview overview() {
    return Overview.of(books, policy, Event.about(TEAM, user, dimensions), priority, now);
  }

  /** The standing against the first limit. */
  Standing standing() {
    return overview().standings().get(0);
  }

  Amount billed(String metric) {
    return ledger.stream().map(entry -> entry.quantity(metric)).reduce(Amount.ZERO, Amount::plus);
  }

  <T> T run(Ruling<T> ruling) {
    ruling
        .operations()
        .forEach(operation -> ledger.addAll(Fold.apply(operation, books, policy, now).entries()));
    notices.addAll(ruling.notices());
    return ruling.reply();
  }

  Event event(String id, Long time, Origin origin, Object... quantities) {
    return EventRules.accept(draft(id, time, quantities), Provenance.of(origin), policy, now);
  }

  private static Identity identity(String id) {
    return new Identity(TEAM, "", id);
  }

  /** Quantities alternate between a metric and its amount. */
  private EventDraft draft(String id, Long time, Object... quantities) {
    Map<String, String> given = new HashMap<>();
    for (int i = 0; i < quantities.length; i += 2) {
      given.put(quantities[i].toString(), quantities[i + 1].toString());
    }
    return new EventDraft(
        TEAM, "", id, user, time, given, ProviderUsage.NONE, dimensions, Map.of(), Map.of());
  }
}
