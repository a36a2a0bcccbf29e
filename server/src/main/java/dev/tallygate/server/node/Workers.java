package dev.tallygate.server.node;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.server.gateway.Handler;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Threads for work that would hold up an event loop. A call that finds them swamped gets a 503. */
final class Workers implements AutoCloseable {
  private static final int MAX_WAITING = 1024;

  private final ThreadPoolExecutor pool;

  Workers(String name, int threads) {
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            1,
            TimeUnit.MINUTES,
            new ArrayBlockingQueue<>(MAX_WAITING),
            task -> {
              Thread thread = new Thread(task, name);
              thread.setDaemon(true);
              return thread;
            });
    pool.allowCoreThreadTimeOut(true);
  }

  <T> CompletableFuture<T> run(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, pool);
  }

  /** Serves an RPC by a method that waits. */
  <Q, R> Handler<Q, R> serving(BiFunction<Caller, Q, R> method) {
    return (caller, request) -> run(() -> method.apply(caller, request));
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
