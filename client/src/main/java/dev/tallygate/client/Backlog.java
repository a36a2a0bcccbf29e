package dev.tallygate.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.protobuf.MessageLite;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Bounds the requests that a client holds in memory, and lets it wait for them. */
final class Backlog {
  /** What a request costs beside its bytes: its objects, futures and queue entries. */
  private static final int OVERHEAD_BYTES = 1_024;

  private final String name;
  private final long maxBytes;
  private long heldBytes;
  private boolean closed;

  Backlog(String name, long maxBytes) {
    this.name = name;
    this.maxBytes = maxBytes;
  }

  /** Starts the work if there is room, and fails as unavailable if there is none. */
  <R extends @Nullable Object> CompletableFuture<R> hold(
      MessageLite request, Supplier<CompletableFuture<R>> work) {
    long bytes = (long) request.getSerializedSize() + OVERHEAD_BYTES;
    synchronized (this) {
      if (closed) {
        return failedFuture(
            new TallygateException(
                Status.Code.FAILED_PRECONDITION, "closed", "the client is closed"));
      }
      if (heldBytes > 0 && heldBytes + bytes > maxBytes) {
        return failedFuture(
            new TallygateException(
                Status.Code.UNAVAILABLE,
                "buffer_full",
                "the client's buffer of " + name + " is full at " + maxBytes + " bytes"));
      }
      heldBytes += bytes;
    }
    return work.get().whenComplete((reply, failure) -> free(bytes));
  }

  private synchronized void free(long bytes) {
    heldBytes -= bytes;
    if (heldBytes == 0) {
      notifyAll();
    }
  }

  /** Whether all work ended within the time. */
  synchronized boolean awaitEmpty(long nanos) {
    long start = System.nanoTime();
    try {
      for (long left = nanos;
          heldBytes > 0 && left > 0;
          left = nanos - (System.nanoTime() - start)) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return heldBytes == 0;
  }

  synchronized void close() {
    closed = true;
  }
}
