package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.MemoryBooks;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.fold.Fold;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.maximum.Situation;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.window.Window;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Several calls of one team that are allowed or denied together. */
public final class JointCalls {
  private JointCalls() {}

  /**
   * Counts what has happened, and then all of the asks or none.
   *
   * @param asks one that names only zeros asks whether those metrics are used up
   * @return a decision for each ask, and then for each thing that happened
   */
  public static Ruling<List<Decision>> consume(
      Books books,
      Policy policy,
      List<Event> asks,
      List<Event> happened,
      Priority priority,
      long clock) {
    Books counted = new MemoryBooks(books);
    List<Operation> operations = new ArrayList<>();
    for (Event event : happened) {
      Event now = event.at(counted.timeOf(event.team(), clock));
      apply(
          Corrections.count(counted, refundable(now, counted, policy, clock)),
          counted,
          policy,
          clock,
          operations);
    }
    Books tried = new MemoryBooks(counted);
    List<Operation> charges = new ArrayList<>();
    List<Notice> notices = new ArrayList<>();
    List<Decision> decisions = new ArrayList<>();
    for (Event ask : asks) {
      boolean question = ask.quantities().values().stream().allMatch(Amount::isZero);
      Ruling<Decision> ruling =
          question
              ? Ruling.of(
                  answer(
                      new Assessment(Situation.of(tried, policy, ask, priority, clock))
                          .survey(ask.quantities()::containsKey)))
              : Admissions.consume(tried, policy, ask, priority, clock);
      apply(ruling, tried, policy, clock, charges);
      notices.addAll(ruling.notices());
      decisions.add(ruling.reply());
    }
    boolean allowed = decisions.stream().allMatch(Decision::allowed);
    charges.stream()
        .filter(operation -> allowed || operation instanceof Operation.Block)
        .forEach(operations::add);
    for (int i = 0; i < asks.size() && !allowed; i++) {
      if (decisions.get(i).allowed()) {
        decisions.set(i, standing(asks.get(i), counted, policy, priority, clock));
      }
    }
    happened.forEach(
        event ->
            decisions.add(standing(event, allowed ? tried : counted, policy, priority, clock)));
    return new Ruling<>(decisions, operations, notices);
  }

  /**
   * A refund gives back no more than its limits have counted, so that it cannot build up credit.
   */
  private static Event refundable(Event event, Books books, Policy policy, long clock) {
    Map<String, Amount> quantities = new HashMap<>(event.quantities());
    for (Standing standing : standing(event, books, policy, Priority.NORMAL, clock).standings()) {
      String metric = standing.limit().metric();
      if (standing.limit().window() != Window.Untimed.CALL) {
        // A sum and its parts go back together.
        quantities.replaceAll(
            (name, amount) ->
                policy.metrics().includes(metric, name) || policy.metrics().includes(name, metric)
                    ? amount.max(standing.used().negate())
                    : amount);
      }
    }
    return event.with(quantities);
  }

  private static void apply(
      Ruling<?> ruling, Books books, Policy policy, long clock, List<Operation> applied) {
    ruling.operations().forEach(operation -> Fold.apply(operation, books, policy, clock));
    applied.addAll(ruling.operations());
  }

  private static Decision standing(
      Event event, Books books, Policy policy, Priority priority, long clock) {
    return answer(
        new Assessment(Situation.of(books, policy, event, priority, clock))
            .observe(event.quantities().keySet()));
  }

  private static Decision answer(Assessment assessment) {
    return assessment.decision(Map.of(), Map.of(), Amount.ZERO, false);
  }
}
