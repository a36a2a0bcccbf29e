package dev.tallygate.reconciler.database;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A few threads with a bounded queue, which keep waiting for Postgres off the event loops. */
public final class Workers implements AutoCloseable {
  private static final int QUEUED = 256;

  private final ThreadPoolExecutor pool;

  public Workers(String name, int threads) {
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            1,
            TimeUnit.MINUTES,
            new ArrayBlockingQueue<>(QUEUED),
            task -> {
              Thread thread = new Thread(task, name);
              thread.setDaemon(true);
              return thread;
            },
            (task, full) -> {
              throw Refusal.unavailable(
                  QUEUED + " calls are already waiting for Postgres; try again shortly.");
            });
    pool.allowCoreThreadTimeOut(true);
  }

  public <T> CompletableFuture<T> submit(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, pool);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
