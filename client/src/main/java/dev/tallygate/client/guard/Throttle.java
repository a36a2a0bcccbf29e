package dev.tallygate.client.guard;

import dev.tallygate.v1.Decision;

/** Serves the delay that a soft limit asks for. */
final class Throttle {
  /** The wait holds one of the application's threads. */
  private static final long LONGEST_MILLIS = 5_000;

  private Throttle() {}

  static void await(Decision decision) {
    if (decision.getThrottleMillis() > 0) {
      try {
        Thread.sleep(Math.min(decision.getThrottleMillis(), LONGEST_MILLIS));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
