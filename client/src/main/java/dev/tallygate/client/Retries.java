package dev.tallygate.client;

import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Sends the same request again, through outages, until it is answered or its time is up. */
final class Retries implements AutoCloseable {
  /** After this long without an answer, a node counts as stuck and the next one is tried. */
  static final long ATTEMPT_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** Makes one attempt, which fails by itself after so many nanoseconds. */
  interface Attempt<R> {
    CompletableFuture<R> within(long timeoutNanos);
  }

  private final Timer timer;
  private final int nodes;
  private volatile boolean closed;

  Retries(Timer timer, int nodes) {
    this.timer = timer;
    this.nodes = nodes;
  }

  /**
   * Fails with the server's refusal at once, or as unavailable once {@code allowedNanos} are up.
   */
  <R> CompletableFuture<R> call(long allowedNanos, Attempt<R> attempt) {
    Call<R> call = new Call<>(allowedNanos, attempt);
    call.send(allowedNanos);
    return call.result;
  }

  @Override
  public void close() {
    closed = true;
  }

  private final class Call<R> {
    private final CompletableFuture<R> result = new CompletableFuture<>();
    private final long start = timer.nanos();
    private final long allowed;
    private final Attempt<R> attempt;
    private long timeout = ATTEMPT_NANOS;
    private long pause = FIRST_PAUSE_NANOS;
    private int withoutRole;

    Call(long allowed, Attempt<R> attempt) {
      this.allowed = allowed;
      this.attempt = attempt;
    }

    void send(long left) {
      attempt
          .within(Math.min(left, timeout))
          .whenComplete(
              (reply, failure) -> {
                if (failure == null) {
                  result.complete(reply);
                } else {
                  failed(TallygateException.of(failure));
                }
              });
    }

    private void failed(TallygateException failure) {
      boolean anotherMayServe =
          failure.status() == Status.Code.UNIMPLEMENTED && ++withoutRole < 2 * nodes;
      if (!failure.isOutage() && !anotherMayServe) {
        result.completeExceptionally(failure);
        return;
      }
      if (failure.status() == Status.Code.DEADLINE_EXCEEDED) {
        // The node may be only slow, and would then never finish within the first bound.
        timeout = 2 * ATTEMPT_NANOS;
      }
      long wait = ThreadLocalRandom.current().nextLong(pause / 2, pause);
      pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
      if (closed || wait >= left()) {
        result.completeExceptionally(
            TallygateException.unavailable(
                (closed
                        ? "the client was closed"
                        : "no answer within " + TimeUnit.NANOSECONDS.toMillis(allowed) + " ms")
                    + "; last error: "
                    + failure.getMessage()));
      } else {
        timer.after(wait, () -> send(Math.max(1, left())));
      }
    }

    private long left() {
      return allowed - (timer.nanos() - start);
    }
  }
}
