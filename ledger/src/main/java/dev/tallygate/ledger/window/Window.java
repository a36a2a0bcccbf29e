package dev.tallygate.ledger.window;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAdjusters;

/**
 * Cuts time into periods. Usage lands in the period of its own time, and counts against a limit
 * until {@link #linger} after that period's end.
 */
public sealed interface Window {
  Period periodAt(long time, ZoneId zone);

  /** The usual length in milliseconds: 0 for a single call, {@link Period#NEVER} for no window. */
  long length();

  default long linger() {
    return 0;
  }

  /** Periods of the calendar in the team's time zone. Weeks begin on Monday. */
  enum Calendar implements Window {
    MINUTE(Duration.ofMinutes(1)),
    HOUR(Duration.ofHours(1)),
    DAY(Duration.ofDays(1)),
    WEEK(Duration.ofDays(7)),
    MONTH(Duration.ofDays(30));

    private final long length;

    Calendar(Duration length) {
      this.length = length.toMillis();
    }

    @Override
    public long length() {
      return length;
    }

    @Override
    public Period periodAt(long time, ZoneId zone) {
      Instant instant = Instant.ofEpochMilli(time);
      if (this == MINUTE || this == HOUR) {
        long offset = zone.getRules().getOffset(instant).getTotalSeconds() * 1000L;
        long start = time - Math.floorMod(time + offset, length);
        return new Period(start, start + length);
      }
      LocalDate day = LocalDate.ofInstant(instant, zone);
      LocalDate first =
          switch (this) {
            case MONTH -> day.withDayOfMonth(1);
            case WEEK -> day.with(TemporalAdjusters.previousOrSame(DayOfWeek.MONDAY));
            default -> day;
          };
      Period period = from(first, zone);
      // Where clocks go back over midnight, a date can recur after the next one has begun.
      return period.contains(time) ? period : from(next(first), zone);
    }

    private Period from(LocalDate first, ZoneId zone) {
      return new Period(
          first.atStartOfDay(zone).toInstant().toEpochMilli(),
          next(first).atStartOfDay(zone).toInstant().toEpochMilli());
    }

    private LocalDate next(LocalDate first) {
      return this == MONTH ? first.plusMonths(1) : first.plusDays(this == WEEK ? 7 : 1);
    }
  }

  /** Periods of one length, one of which starts at {@code anchor} (0 unless the limit sets it). */
  record Fixed(long length, long anchor) implements Window {
    @Override
    public Period periodAt(long time, ZoneId zone) {
      long start = time - Math.floorMod(time - anchor, length);
      return new Period(start, start + length);
    }
  }

  /** Months that start on the anchor's day and time, or on their last day if they lack it. */
  record AnchoredMonth(long anchor) implements Window {
    @Override
    public long length() {
      return Calendar.MONTH.length();
    }

    @Override
    public Period periodAt(long time, ZoneId zone) {
      ZonedDateTime origin = Instant.ofEpochMilli(anchor).atZone(zone);
      ZonedDateTime at = Instant.ofEpochMilli(time).atZone(zone);
      long months =
          (at.getYear() - origin.getYear()) * 12L + at.getMonthValue() - origin.getMonthValue();
      if (start(origin, months) > time) {
        months--;
      }
      return new Period(start(origin, months), start(origin, months + 1));
    }

    private static long start(ZonedDateTime origin, long months) {
      return origin.plusMonths(months).toInstant().toEpochMilli();
    }
  }

  /**
   * Any span of one length. Usage is kept in slices of 1/60 of it, each of which counts until its
   * last moment has left the span: never too briefly, and at most one slice too long.
   */
  record Sliding(long length) implements Window {
    private static final int SLICES = 60;

    @Override
    public Period periodAt(long time, ZoneId zone) {
      long slice = Math.max(1, length / SLICES);
      long start = time - Math.floorMod(time, slice);
      return new Period(start, start + slice);
    }

    @Override
    public long linger() {
      return length;
    }
  }

  /** Windows that do not move with the clock. */
  enum Untimed implements Window {
    /** One call or one reservation. */
    CALL,
    /** No window: a level, a slot, the whole of a run, or a lifetime allowance. */
    NONE;

    @Override
    public Period periodAt(long time, ZoneId zone) {
      return Period.FOREVER;
    }

    @Override
    public long length() {
      return this == CALL ? 0 : Period.NEVER;
    }
  }
}
