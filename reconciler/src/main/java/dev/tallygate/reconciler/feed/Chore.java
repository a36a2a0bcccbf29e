package dev.tallygate.reconciler.feed;

import dev.tallygate.ledger.refusal.Refusal;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Work that a thread of its own repeats. A spell of failures is logged once. */
public final class Chore implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Chore.class);
  private static final long STOP_SECONDS = 5;

  private final String name;
  private final Runnable work;
  private final ScheduledExecutorService thread;
  private boolean failing;

  @SuppressWarnings("FutureReturnValueIgnored") // Each attempt logs its own failure.
  public Chore(String name, Duration pause, Runnable work) {
    this.name = name;
    this.work = work;
    thread = Executors.newSingleThreadScheduledExecutor(task -> daemon(name, task));
    thread.scheduleWithFixedDelay(
        this::attempt, pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** A thread, not yet started, that does not keep the JVM alive. */
  public static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  private void attempt() {
    try {
      work.run();
      if (failing) {
        LOG.info("The {} works again", name);
      }
      failing = false;
    } catch (RuntimeException | Error e) {
      if (!failing && !thread.isShutdown()) {
        LOG.warn(
            "The {} has stopped and keeps trying: {}",
            name,
            e.getMessage(),
            e instanceof Refusal ? null : e);
      }
      failing = true;
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
    try {
      thread.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
