package dev.tallygate.client;

import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.Rejection;
import dev.tallygate.v1.UsageEvent;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reports usage that has already happened. Events wait in a bounded buffer, go out in batches, and
 * are sent again through any outage for as long as the client is open.
 */
public final class Recorder {
  private final Nodes nodes;
  private final Retries retries;
  private final Supplier<String> ids;
  private final Backlog buffer;
  private final Batcher<UsageEvent, Void> batcher = new Batcher<>(1, this::send, overdue -> {});
  private final Warnings lost = new Warnings("An event was not recorded");

  Recorder(Nodes nodes, Retries retries, Supplier<String> ids, Backlog buffer) {
    this.nodes = nodes;
    this.retries = retries;
    this.ids = ids;
    this.buffer = buffer;
  }

  /**
   * Never blocks. The result completes once the event is stored, and fails with a {@link
   * TallygateException} if the server rejects it, the buffer is full, or the client closes first.
   */
  public CompletableFuture<Void> record(Usage usage) {
    return record(usage.event(ids));
  }

  CompletableFuture<Void> record(UsageEvent event) {
    return buffer
        .hold(event, () -> batcher.add(event).whenComplete(this::ended))
        .whenComplete(this::refused);
  }

  /** Waits until the buffer is empty, and says whether that happened in time. */
  public boolean flush(Duration timeout) {
    return buffer.awaitEmpty(timeout.toNanos());
  }

  /** How many events have failed so far. */
  public long failures() {
    return lost.count();
  }

  /** Runs while the event still holds its place, so that the count is complete after a flush. */
  private void ended(@Nullable Void stored, @Nullable Throwable failure) {
    if (failure != null) {
      lost.add(failure);
    }
  }

  private void refused(@Nullable Void stored, @Nullable Throwable failure) {
    if (failure != null
        && Set.of("buffer_full", "closed").contains(TallygateException.of(failure).code())) {
      lost.add(failure);
    }
  }

  private CompletableFuture<?> send(List<Batcher.Entry<UsageEvent, Void>> batch) {
    RecordRequest.Builder events = RecordRequest.newBuilder();
    batch.forEach(entry -> events.addEvents(entry.request()));
    RecordRequest request = events.build();
    return retries
        .call(
            Long.MAX_VALUE,
            timeout -> nodes.attempt(IngestGrpc.getRecordMethod(), request, timeout))
        .thenAccept(
            reply -> {
              for (Rejection rejection : reply.getRejectedList()) {
                batch
                    .get(rejection.getIndex())
                    .answer()
                    .completeExceptionally(
                        new TallygateException(
                            Status.Code.INVALID_ARGUMENT,
                            rejection.getCode(),
                            rejection.getMessage()));
              }
              batch.forEach(entry -> entry.answer().complete(null));
            });
  }
}
