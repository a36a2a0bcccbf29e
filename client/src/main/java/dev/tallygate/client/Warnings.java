package dev.tallygate.client;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Logs trouble that a caller may not be looking for, at most once a second. */
final class Warnings {
  private static final System.Logger LOG = System.getLogger(Tallygate.class.getName());

  private final String what;
  private final AtomicLong count = new AtomicLong();
  private final AtomicLong nextLine = new AtomicLong(System.nanoTime());

  Warnings(String what) {
    this.what = what;
  }

  void add(Throwable cause) {
    long soFar = count.incrementAndGet();
    long due = nextLine.get();
    long now = System.nanoTime();
    if (now - due >= 0 && nextLine.compareAndSet(due, now + TimeUnit.SECONDS.toNanos(1))) {
      LOG.log(
          System.Logger.Level.WARNING,
          what + " (" + soFar + " so far): " + TallygateException.of(cause).getMessage());
    }
  }

  long count() {
    return count.get();
  }
}
