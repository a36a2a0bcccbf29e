package dev.tallygate.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.ReleaseRequest;
import dev.tallygate.v1.SettleRequest;
import dev.tallygate.v1.UsageEvent;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Amounts that are held while some work runs. Open it in try-with-resources: closing ends the hold
 * however the work ended.
 */
public final class Reservation implements AutoCloseable {
  private final Calls calls;
  private final Recorder recorder;
  private final QuotaRequest request;
  private final Decision decision;
  private final AtomicBoolean ended = new AtomicBoolean();
  private volatile @Nullable SettleRequest progress;

  Reservation(Calls calls, Recorder recorder, QuotaRequest request, Decision decision) {
    this.calls = calls;
    this.recorder = recorder;
    this.request = request;
    this.decision = decision;
  }

  public boolean allowed() {
    return decision.getAllowed();
  }

  public Decision decision() {
    return decision;
  }

  public String id() {
    return request.getId();
  }

  /** Reports all that has been used so far, renews the hold, and says whether to go on. */
  public Decision extend(Usage soFar) {
    return TallygateException.await(extendAsync(soFar));
  }

  public CompletableFuture<Decision> extendAsync(Usage soFar) {
    requireOpen(!ended.get());
    SettleRequest reported = soFar.settlementOf(request).toBuilder().setSuccess(false).build();
    CompletableFuture<Decision> answer =
        calls.decide(QuotaGrpc.getExtendMethod(), soFar.progressOf(request));
    SettleRequest before = progress;
    if (reported.getQuantitiesCount() > 0 || reported.hasLlm()) {
      progress = reported;
    }
    return answer.exceptionallyCompose(
        failure -> {
          if (TallygateException.of(failure).status() == Status.Code.INVALID_ARGUMENT) {
            progress = before;
          }
          return neverHeld(failure) ? completedFuture(decision) : failedFuture(failure);
        });
  }

  /**
   * Bills the actual amounts and frees the hold. If no node answers before the deadline, this
   * returns a decision with the code {@link Tallygate#UNAVAILABLE} and the client keeps trying.
   */
  public Decision settle(Usage actual) {
    return TallygateException.await(settleAsync(actual));
  }

  public CompletableFuture<Decision> settleAsync(Usage actual) {
    requireOpen(ended.compareAndSet(false, true));
    return bill(actual.settlementOf(request))
        .whenComplete(
            (settled, failure) -> {
              if (failure != null) {
                // A refused settlement leaves the hold in place, for another try or for close.
                ended.set(false);
              }
            });
  }

  /** Unless it was settled: bills the progress last reported, or with none, frees the hold. */
  @Override
  public void close() {
    // Waits through an interrupt, which is a usual way for the work to have ended.
    closeAsync().join();
  }

  /** As {@link #close}. It never fails: a hold that cannot be ended is logged, and expires. */
  public CompletableFuture<Void> closeAsync() {
    if ((!allowed() && !unanswered()) || !ended.compareAndSet(false, true)) {
      return completedFuture(null);
    }
    SettleRequest reported = progress;
    ReleaseRequest release =
        ReleaseRequest.newBuilder()
            .setId(request.getId())
            .setSource(request.getSource())
            .setTeam(request.getTeam())
            .build();
    CompletableFuture<Decision> end =
        reported != null
            ? bill(reported)
            : calls.deliver(
                QuotaGrpc.getReleaseMethod(),
                release,
                failure -> neverHeld(failure) ? completedFuture(decision) : failedFuture(failure));
    // The caller has already waited out one deadline for an unanswered reservation.
    return unanswered() ? completedFuture(null) : end.handle((done, failure) -> null);
  }

  private CompletableFuture<Decision> bill(SettleRequest settlement) {
    return calls.deliver(
        QuotaGrpc.getSettleMethod(),
        settlement,
        failure ->
            neverHeld(failure)
                ? recorder.record(asEvent(settlement)).thenApply(stored -> decision)
                : failedFuture(failure));
  }

  /** Work that went ahead without a hold is billed as an event, for the amounts that it names. */
  private UsageEvent asEvent(SettleRequest settlement) {
    UsageEvent.Builder event =
        Usage.event(request)
            .putAllDimensions(settlement.getDimensionsMap())
            .putAllDimensions(request.getDimensionsMap())
            .putAllMetadata(settlement.getMetadataMap());
    if (settlement.getQuantitiesCount() > 0 || settlement.hasLlm()) {
      event.clearQuantities().clearLlm().putAllQuantities(settlement.getQuantitiesMap());
    }
    return (settlement.hasLlm() ? event.setLlm(settlement.getLlm()) : event).build();
  }

  /** The server may or may not hold the amounts. */
  private boolean unanswered() {
    return decision.getCode().equals(Tallygate.UNAVAILABLE);
  }

  private boolean neverHeld(Throwable failure) {
    return unanswered() && TallygateException.of(failure).status() == Status.Code.NOT_FOUND;
  }

  private void requireOpen(boolean open) {
    if (!allowed() || !open) {
      throw new IllegalStateException(
          "the reservation "
              + (allowed() ? "has already ended" : "was denied: " + decision.getMessage()));
    }
  }
}
