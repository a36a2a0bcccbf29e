package dev.tallygate.server.cli;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.slf4j.LoggerFactory;

/**
 * Turns Ctrl-C and SIGTERM into an interrupt of the command, and holds the exit until it is done.
 */
public final class StopSignal implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private final CountDownLatch done = new CountDownLatch(1);
  private final CountDownLatch received = new CountDownLatch(1);

  /** Watches on behalf of the current thread. */
  public StopSignal() {
    Thread command = Thread.currentThread();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  received.countDown();
                  if (done.getCount() > 0) {
                    command.interrupt();
                    if (!Uninterruptibles.awaitUninterruptibly(done, PATIENCE)) {
                      LoggerFactory.getLogger(StopSignal.class)
                          .warn("Not stopped after {} s; exiting anyway", PATIENCE.toSeconds());
                    }
                  }
                },
                "stop"));
  }

  public boolean received() {
    return received.getCount() == 0;
  }

  @Override
  public void close() {
    done.countDown();
  }
}
