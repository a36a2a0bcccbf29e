package dev.tallygate.enforcer.route;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.tallygate.enforcer.owner.Owner;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * A kind of call that only its team's owner can answer.
 *
 * @param name names it between nodes, and so must stay the same over releases
 * @param answer runs on the owner's node, and may throw a {@link Refusal}
 */
public record Question<Q, R>(
    String name,
    Codec<Q> request,
    Codec<R> reply,
    Function<Q, String> team,
    BiFunction<Q, Owner, CompletableFuture<R>> answer) {
  CompletableFuture<R> putTo(Owner owner, Q asked) {
    try {
      return answer.apply(asked, owner);
    } catch (RuntimeException e) {
      return failedFuture(e);
    }
  }
}
