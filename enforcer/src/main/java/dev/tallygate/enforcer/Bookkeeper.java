package dev.tallygate.enforcer;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.tallygate.enforcer.route.CallErrors;
import dev.tallygate.enforcer.route.Codec;
import dev.tallygate.enforcer.route.Question;
import dev.tallygate.enforcer.route.Router;
import dev.tallygate.ledger.decision.Corrections;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.fold.Effect;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.format.EventFormat;
import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Changes to the books that no limit can deny, for callers who need to know what came of them. */
public final class Bookkeeper {
  /** What became of an event. The order travels between nodes: add new values at the end. */
  public enum Outcome {
    COUNTED,
    DUPLICATE,
    CONFLICT
  }

  private record Voiding(Identity identity, String reason) {}

  /** Few enough to leave a team's queue room for its calls. */
  private static final int EVENTS_AT_ONCE = 1_000;

  private static final Duration FOLD_WAIT = Duration.ofSeconds(10);
  private static final Codec<Outcome> OUTCOME =
      new Codec<>(
          outcome -> new Out().symbol(outcome).toBytes(),
          bytes -> new In(bytes).symbol(Outcome.values()));
  private static final Codec<Voiding> VOIDING =
      new Codec<>(
          asked ->
              new Out()
                  .text(asked.identity().team())
                  .text(asked.identity().source())
                  .text(asked.identity().id())
                  .text(asked.reason())
                  .toBytes(),
          bytes -> {
            In in = new In(bytes);
            return new Voiding(new Identity(in.text(), in.text(), in.text()), in.text());
          });

  private final Router router;
  private final Rebuilds rebuilds;
  private final FoldBarrier barrier;
  private final Executor waiting;
  private final Question<Event, Outcome> count;
  private final Question<Voiding, Outcome> reverse;

  /** Runs what must wait for the fold on {@code waiting}. */
  Bookkeeper(Router router, Rebuilds rebuilds, FoldBarrier barrier, Executor waiting) {
    this.router = router;
    this.rebuilds = rebuilds;
    this.barrier = barrier;
    this.waiting = waiting;
    count =
        router.serve(
            new Question<>(
                "count",
                new Codec<>(EventFormat::encode, EventFormat::decode),
                OUTCOME,
                Event::team,
                (event, owner) ->
                    owner
                        .submit(
                            event.team(), (books, policy, now) -> Corrections.count(books, event))
                        .thenApply(Bookkeeper::outcome)));
    reverse =
        router.serve(
            new Question<>(
                "void",
                VOIDING,
                OUTCOME,
                asked -> asked.identity().team(),
                (asked, owner) ->
                    owner
                        .submit(
                            asked.identity().team(),
                            (books, policy, now) ->
                                Corrections.reverse(books, asked.identity(), asked.reason()))
                        .thenApply(Bookkeeper::outcome)));
  }

  /** Counts events, which decisions then see. After a failure, some may have been counted. */
  public CompletableFuture<List<Outcome>> count(List<Event> events) {
    List<Outcome> outcomes = new ArrayList<>(events.size());
    CompletableFuture<Void> counted = completedFuture(null);
    for (int from = 0; from < events.size(); from += EVENTS_AT_ONCE) {
      List<Event> part = events.subList(from, Math.min(events.size(), from + EVENTS_AT_ONCE));
      counted =
          counted
              .thenCompose(done -> Router.all(router.askAll(count, part)))
              .thenAccept(outcomes::addAll);
    }
    return counted.thenApply(done -> outcomes);
  }

  /** Reverses a counted event in its own period, and says whether that had been done before. */
  public CompletableFuture<Boolean> voidEvent(Identity identity, String reason, String actor) {
    Voiding asked =
        new Voiding(
            identity, Fields.optional("reason", reason, Fields.MAX_VALUE) + " (by " + actor + ")");
    return router
        .ask(reverse, asked)
        .exceptionallyCompose(
            failure -> {
              if (CallErrors.of(failure).getStatus() != Status.Code.NOT_FOUND.value()) {
                return failedFuture(failure);
              }
              // The event may have been accepted a moment ago, and still be on its way to the fold.
              return CompletableFuture.runAsync(() -> barrier.await(FOLD_WAIT), waiting)
                  .thenCompose(done -> router.ask(reverse, asked));
            })
        .thenApply(outcome -> outcome == Outcome.DUPLICATE);
  }

  /**
   * Makes all counters and totals again from the ledger. Calls are refused as unavailable
   * meanwhile.
   */
  public CompletableFuture<Void> rebuild() {
    return CompletableFuture.runAsync(rebuilds::run, waiting);
  }

  private static Outcome outcome(Effect.Result result) {
    return switch (result) {
      case APPLIED -> Outcome.COUNTED;
      case DUPLICATE -> Outcome.DUPLICATE;
      case CONFLICT -> Outcome.CONFLICT;
    };
  }
}
