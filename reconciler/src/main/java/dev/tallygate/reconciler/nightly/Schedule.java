package dev.tallygate.reconciler.nightly;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;

/**
 * When the nightly run is due. A run takes in all that changed since the last, so one run makes up
 * for any number of missed nights.
 *
 * @param at the time of day in UTC
 */
public record Schedule(LocalTime at) {
  private static final Duration RETRY = Duration.ofMinutes(15);

  /**
   * @param succeeded when the last scheduled run that finished began, or else when the tables were
   *     made
   * @param failed when the last one that failed began, or else any time long ago
   */
  boolean isDue(Instant succeeded, Instant failed, Instant now) {
    Instant today = now.atZone(ZoneOffset.UTC).with(at).toInstant();
    Instant latest = today.isAfter(now) ? today.minus(Duration.ofDays(1)) : today;
    return succeeded.isBefore(latest) && !failed.plus(RETRY).isAfter(now);
  }
}
