package dev.tallygate.reconciler.query;

import dev.tallygate.ledger.refusal.Refusal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The time that a question covers: from its start up to, and without, its end. Null is open. */
public record Span(@Nullable Instant from, @Nullable Instant to) {
  private static final int LAST_YEAR = 9998;

  /** The same date twice means that one day. */
  public static Span parse(String from, String to) {
    Instant start = from.isBlank() ? null : instant("from", from);
    Instant end = to.isBlank() ? null : instant("to", to);
    if (start != null && end != null) {
      if (start.equals(end) && isDate(to)) {
        return new Span(start, end.plus(Duration.ofDays(1)));
      }
      if (!end.isAfter(start)) {
        throw Refusal.invalid("invalid_field", "to: " + end + " is not after from, " + start);
      }
    }
    return new Span(start, end);
  }

  /** Reads a UTC date, or a time with its zone. */
  public static Instant instant(String field, String text) {
    try {
      // In a URL, the plus of an offset that nobody escaped arrives as a space.
      OffsetDateTime time =
          isDate(text)
              ? LocalDate.parse(text.strip()).atStartOfDay().atOffset(ZoneOffset.UTC)
              : OffsetDateTime.parse(
                  text.strip().replaceFirst("^(.{10}) ", "$1T").replace(' ', '+'));
      if (time.getYear() >= 1 && time.getYear() <= LAST_YEAR) {
        return time.toInstant();
      }
    } catch (DateTimeException e) {
      throw unreadable(field, text);
    }
    throw unreadable(field, text);
  }

  private static Refusal unreadable(String field, String text) {
    return Refusal.invalid(
        "invalid_field",
        field
            + ": "
            + Refusal.quote(text)
            + " is neither a date such as 2026-03-01 nor a time with a zone such as 2026-03-01T12:00:00Z");
  }

  private static boolean isDate(String text) {
    return !text.contains(":");
  }

  /** Widened to whole hours, which is the finest grain of the aggregates. */
  Span inWholeHours() {
    return new Span(
        from == null ? null : from.truncatedTo(ChronoUnit.HOURS),
        to == null
            ? null
            : to.plus(Duration.ofHours(1).minusNanos(1)).truncatedTo(ChronoUnit.HOURS));
  }

  boolean isInWholeDays() {
    return Stream.of(from, to)
        .allMatch(end -> end == null || end.equals(end.truncatedTo(ChronoUnit.DAYS)));
  }
}
