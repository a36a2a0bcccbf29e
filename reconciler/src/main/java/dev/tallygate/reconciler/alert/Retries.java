package dev.tallygate.reconciler.alert;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** When a failed delivery is tried again. */
final class Retries {
  /** How long a delivery is tried for. */
  static final Duration PATIENCE = Duration.ofDays(3);

  private static final Duration SHORTEST = Duration.ofSeconds(1);
  private static final Duration LONGEST = Duration.ofMinutes(10);

  private Retries() {}

  /**
   * The wait is a quarter of the time so far, so a short outage ends in a short delay. Empty to
   * give up.
   */
  static Optional<Instant> next(Instant queued, Instant now) {
    Duration waited = Duration.between(queued, now);
    if (waited.compareTo(PATIENCE) >= 0) {
      return Optional.empty();
    }
    return Optional.of(
        now.plusMillis(
            Math.max(SHORTEST.toMillis(), Math.min(LONGEST.toMillis(), waited.toMillis() / 4))));
  }
}
