package dev.tallygate.enforcer.owner;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.MemoryBooks;
import dev.tallygate.ledger.fold.Fold;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.policy.Policy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an owner decides from: the fold's books, plus its own operations that the fold has not
 * reached. Used under the books' lock.
 */
final class View {
  /** A team's books are made afresh once they hold this much more than its unfolded operations. */
  private static final int SLACK = 4_096;

  private record Unfolded(long batch, Operation operation, long at) {}

  /** A team with unfolded operations. */
  private static final class Ahead {
    final Deque<Unfolded> operations = new ArrayDeque<>(2);

    /** The fold's books with those operations applied; null when they must be made afresh. */
    @Nullable MemoryBooks books;

    /** The policy under which they were applied. */
    Policy policy = Policy.EMPTY;
  }

  private final Books folded;
  private final Map<String, Ahead> teams = new HashMap<>();
  private final Deque<Unfolded> unfolded = new ArrayDeque<>();

  View(Books folded) {
    this.folded = folded;
  }

  int size() {
    return unfolded.size();
  }

  /** The team's books. {@link #trim} must have been called since the lock was taken. */
  Books books(String team, Policy policy) {
    Ahead ahead = teams.get(team);
    return ahead == null ? folded : books(ahead, policy);
  }

  @SuppressWarnings(
      "ReferenceEquality") // Every change makes a new policy, and comparing two would take long.
  private MemoryBooks books(Ahead ahead, Policy policy) {
    MemoryBooks books = ahead.books;
    if (books == null
        || ahead.policy != policy
        || books.size() > SLACK + 8 * ahead.operations.size()) {
      books = new MemoryBooks(folded);
      for (Unfolded each : ahead.operations) {
        Fold.apply(each.operation(), books, policy, each.at());
      }
      ahead.books = books;
      ahead.policy = policy;
    }
    return books;
  }

  void add(long batch, Operation operation, Policy policy, long at) {
    Ahead ahead = teams.computeIfAbsent(operation.team(), team -> new Ahead());
    // Most teams do not call again before the fold has caught up, and never need books of their
    // own.
    if (ahead.books != null) {
      Fold.apply(operation, books(ahead, policy), policy, at);
    }
    Unfolded added = new Unfolded(batch, operation, at);
    ahead.operations.addLast(added);
    unfolded.addLast(added);
  }

  /**
   * Takes in an event that the fold is about to count, which a team's copied accounts would miss.
   */
  void mirror(Operation.Charge charge, long at) {
    Ahead ahead = teams.get(charge.team());
    if (ahead == null || ahead.books == null) {
      return;
    }
    if (ahead.books.holds(charge.event().identity())) {
      // The event overtakes a decision about the same id, so what the two come to has changed.
      ahead.books = null;
    } else {
      Fold.apply(charge, ahead.books, ahead.policy, at);
    }
  }

  /** Forgets the operations of this batch and earlier ones, which the fold has applied. */
  void trim(long batch) {
    while (!unfolded.isEmpty() && unfolded.getFirst().batch() <= batch) {
      String team = unfolded.removeFirst().operation().team();
      Ahead ahead = requireNonNull(teams.get(team));
      ahead.operations.removeFirst();
      if (ahead.operations.isEmpty()) {
        teams.remove(team);
      }
    }
  }

  void clear() {
    teams.clear();
    unfolded.clear();
  }
}
