package dev.tallygate.client;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Time as the client sees it, so that tests can pass their own. */
interface Timer {
  Timer SYSTEM =
      new Timer() {
        @Override
        public long nanos() {
          return System.nanoTime();
        }

        @Override
        public void after(long nanos, Runnable task) {
          CompletableFuture.delayedExecutor(nanos, TimeUnit.NANOSECONDS, Runnable::run)
              .execute(task);
        }
      };

  long nanos();

  /** Runs a short task later. */
  void after(long nanos, Runnable task);
}
