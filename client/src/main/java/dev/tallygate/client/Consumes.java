package dev.tallygate.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.tallygate.v1.CallError;
import dev.tallygate.v1.CallResult;
import dev.tallygate.v1.ConsumeBatchRequest;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import io.grpc.Status;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Attempts at Consume: one call each while the node keeps up, and batches under load. */
final class Consumes {
  private static final int LANES = 4;

  /** A slow team's calls can fill every lane; others wait for them no longer than this. */
  private static final long LONGEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final Nodes nodes;
  private final long usualTimeout;
  private final Batcher<QuotaRequest, Decision> batcher;

  Consumes(Nodes nodes, Timer timer, long deadlineNanos) {
    this.nodes = nodes;
    this.usualTimeout = Math.min(deadlineNanos, Retries.ATTEMPT_NANOS);
    this.batcher = new Batcher<>(LANES, this::send, task -> timer.after(LONGEST_WAIT_NANOS, task));
  }

  /**
   * A batch has one timeout. So a call that is nearly out of time goes alone, as does one that has
   * timed out before, which keeps it from holding up other teams again.
   */
  CompletableFuture<Decision> attempt(QuotaRequest request, long timeoutNanos) {
    return timeoutNanos == usualTimeout
        ? batcher.add(request)
        : nodes.attempt(QuotaGrpc.getConsumeMethod(), request, timeoutNanos);
  }

  private CompletableFuture<?> send(List<Batcher.Entry<QuotaRequest, Decision>> batch) {
    if (batch.size() == 1) {
      return sendAlone(batch.get(0));
    }
    ConsumeBatchRequest.Builder request = ConsumeBatchRequest.newBuilder();
    batch.forEach(entry -> request.addCalls(entry.request()));
    return nodes
        .attempt(QuotaGrpc.getConsumeBatchMethod(), request.build(), usualTimeout)
        .thenAccept(
            reply -> {
              for (int i = 0; i < batch.size(); i++) {
                CallResult result = reply.getResults(i);
                if (result.hasDecision()) {
                  batch.get(i).answer().complete(result.getDecision());
                } else {
                  CallError error = result.getError();
                  batch
                      .get(i)
                      .answer()
                      .completeExceptionally(
                          new TallygateException(
                              Status.fromCodeValue(error.getStatus()).getCode(),
                              error.getCode(),
                              error.getMessage()));
                }
              }
            })
        .exceptionallyCompose(
            failure -> {
              if (TallygateException.of(failure).status() != Status.Code.PERMISSION_DENIED) {
                return failedFuture(failure);
              }
              // One call that the key may not make refuses its whole batch, and must not fail the
              // others.
              batch.forEach(this::sendAlone);
              return completedFuture(null);
            });
  }

  private CompletableFuture<?> sendAlone(Batcher.Entry<QuotaRequest, Decision> entry) {
    return nodes
        .attempt(QuotaGrpc.getConsumeMethod(), entry.request(), usualTimeout)
        .handle(
            (decision, failure) ->
                failure == null
                    ? entry.answer().complete(decision)
                    : entry.answer().completeExceptionally(failure));
  }
}
