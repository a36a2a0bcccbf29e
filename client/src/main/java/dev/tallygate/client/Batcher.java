package dev.tallygate.client;

import com.google.protobuf.MessageLite;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends a request at once while few sends are under way, and otherwise together with whatever else
 * is waiting when one of them ends. Callers bound how much may wait.
 */
final class Batcher<Q extends MessageLite, R extends @Nullable Object> {
  static final int MAX_REQUESTS = 1_000;

  private static final int MAX_BYTES = 1 << 20;

  /** A request and the place for its answer. */
  record Entry<Q, R extends @Nullable Object>(Q request, CompletableFuture<R> answer) {}

  private final int lanes;
  private final Function<List<Entry<Q, R>>, CompletableFuture<?>> sender;
  private final Consumer<Runnable> whenOverdue;
  private final Queue<Entry<Q, R>> waiting = new ArrayDeque<>();
  private int underWay;
  private boolean watched;

  /**
   * Makes an idle batcher.
   *
   * @param sender answers each entry; if it fails instead, so do they
   * @param whenOverdue runs its task when waiting requests should go even without a free lane
   */
  Batcher(
      int lanes,
      Function<List<Entry<Q, R>>, CompletableFuture<?>> sender,
      Consumer<Runnable> whenOverdue) {
    this.lanes = lanes;
    this.sender = sender;
    this.whenOverdue = whenOverdue;
  }

  CompletableFuture<R> add(Q request) {
    Entry<Q, R> entry = new Entry<>(request, new CompletableFuture<>());
    List<Entry<Q, R>> batch = List.of();
    boolean watch = false;
    synchronized (this) {
      waiting.add(entry);
      if (underWay < lanes) {
        batch = take();
      } else if (!watched) {
        watched = true;
        watch = true;
      }
    }
    if (watch) {
      whenOverdue.accept(this::sendOverdue);
    }
    send(batch);
    return entry.answer();
  }

  private void sendOverdue() {
    List<List<Entry<Q, R>>> batches = new ArrayList<>();
    synchronized (this) {
      watched = false;
      while (!waiting.isEmpty()) {
        batches.add(take());
      }
    }
    batches.forEach(this::send);
  }

  private void send(List<Entry<Q, R>> batch) {
    if (batch.isEmpty()) {
      return;
    }
    sender
        .apply(batch)
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                TallygateException cause = TallygateException.of(failure);
                batch.forEach(entry -> entry.answer().completeExceptionally(cause));
              }
              List<Entry<Q, R>> next;
              synchronized (this) {
                underWay--;
                next = underWay < lanes && !waiting.isEmpty() ? take() : List.of();
              }
              send(next);
            });
  }

  private List<Entry<Q, R>> take() {
    List<Entry<Q, R>> batch = new ArrayList<>(Math.min(waiting.size(), MAX_REQUESTS));
    long bytes = 0;
    while (!waiting.isEmpty() && batch.size() < MAX_REQUESTS) {
      bytes += waiting.element().request().getSerializedSize();
      // A large request goes alone, so that a refusal for its size fails no other.
      if (bytes > MAX_BYTES && !batch.isEmpty()) {
        break;
      }
      batch.add(waiting.remove());
    }
    underWay++;
    return batch;
  }
}
