package dev.tallygate.enforcer.owner;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.decision.Notice;
import dev.tallygate.ledger.decision.Ruling;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call from its arrival until its answer is sent. */
final class Call<T> {
  final String team;
  final long arrivedAt;
  final CompletableFuture<T> answer = new CompletableFuture<>();
  private final Rule<T> rule;
  private @Nullable Ruling<T> ruling;
  private @Nullable RuntimeException failure;

  Call(String team, Rule<T> rule, long arrivedAt) {
    this.team = team;
    this.rule = rule;
    this.arrivedAt = arrivedAt;
  }

  /** Runs the rule and returns what must be stored before the answer may go. */
  List<Operation> decide(Books books, Policy policy, long clock) {
    try {
      ruling = rule.decide(books, policy, clock);
      return ruling.operations();
    } catch (RuntimeException e) {
      failure = e;
      return List.of();
    }
  }

  void send(Consumer<Notice> notices) {
    if (ruling == null) {
      answer.completeExceptionally(requireNonNull(failure));
    } else {
      ruling.notices().forEach(notices);
      answer.complete(ruling.reply());
    }
  }

  void refuse(String cause) {
    answer.completeExceptionally(
        Refusal.unavailable(cause + "; send the call again under the same id"));
  }
}
