package dev.tallygate.client;

import com.google.protobuf.MessageLite;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaRequest;
import io.grpc.MethodDescriptor;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/** Gives calls their deadline, and says what becomes of those that miss it. */
final class Calls {
  /** How long a settlement or release is tried in the background. */
  private static final long DELIVERY_NANOS = TimeUnit.HOURS.toNanos(1);

  private final Nodes nodes;
  private final Retries retries;
  private final Backlog backlog;
  private final Consumes consumes;
  private final long deadline;
  private final FailureMode failureMode;
  private final Warnings unanswered;
  private final Warnings undelivered = new Warnings("A reservation could not be ended");

  Calls(
      Nodes nodes, Retries retries, Backlog backlog, long deadlineNanos, FailureMode failureMode) {
    this.nodes = nodes;
    this.retries = retries;
    this.backlog = backlog;
    this.consumes = new Consumes(nodes, Timer.SYSTEM, deadlineNanos);
    this.deadline = deadlineNanos;
    this.failureMode = failureMode;
    this.unanswered =
        new Warnings(
            "A call was "
                + (failureMode == FailureMode.OPEN ? "allowed" : "denied")
                + " without a decision");
  }

  /** A call that fails if it is not answered in time. */
  <Q extends MessageLite, R> CompletableFuture<R> ask(MethodDescriptor<Q, R> method, Q request) {
    // A copy, so that a caller who cancels it does not keep the request's place from being freed.
    return backlog
        .hold(
            request,
            () -> retries.call(deadline, timeout -> nodes.attempt(method, request, timeout)))
        .copy();
  }

  /** A call that the failure mode answers if no node does. */
  <Q extends MessageLite> CompletableFuture<Decision> decide(
      MethodDescriptor<Q, Decision> method, Q request) {
    return ask(method, request).exceptionally(this::byFailureMode);
  }

  /** As {@link #decide}. {@code unbilled} gets a call that was allowed without an answer. */
  CompletableFuture<Decision> consume(QuotaRequest request, Consumer<QuotaRequest> unbilled) {
    return backlog
        .hold(request, () -> retries.call(deadline, timeout -> consumes.attempt(request, timeout)))
        .exceptionally(
            failure -> {
              Decision decision = byFailureMode(failure);
              if (decision.getAllowed()) {
                unbilled.accept(request);
              }
              return decision;
            });
  }

  /** A call that goes on in the background once the caller's deadline has passed. */
  <Q extends MessageLite> CompletableFuture<Decision> deliver(
      MethodDescriptor<Q, Decision> method,
      Q request,
      Function<Throwable, CompletableFuture<Decision>> recovery) {
    return backlog
        .hold(
            request,
            () ->
                retries
                    .call(DELIVERY_NANOS, timeout -> nodes.attempt(method, request, timeout))
                    .exceptionallyCompose(recovery))
        .whenComplete(
            (decision, failure) -> {
              if (failure != null) {
                undelivered.add(failure);
              }
            })
        // A timeout on the stage above would keep its warning from being logged.
        .copy()
        .completeOnTimeout(
            withoutAnswer(true, "no answer yet; the client keeps trying"),
            deadline,
            TimeUnit.NANOSECONDS);
  }

  private Decision byFailureMode(Throwable failure) {
    TallygateException cause = TallygateException.of(failure);
    if (!cause.isOutage()) {
      throw cause;
    }
    unanswered.add(cause);
    // The cause names hosts, and a decision's message is often shown to end users.
    return withoutAnswer(failureMode == FailureMode.OPEN, "the quota service did not answer");
  }

  private static Decision withoutAnswer(boolean allowed, String message) {
    return Decision.newBuilder()
        .setAllowed(allowed)
        .setCode(Tallygate.UNAVAILABLE)
        .setMessage(message)
        .setCost("0")
        .setRetryAfterSeconds(allowed ? 0 : 1)
        .build();
  }
}
