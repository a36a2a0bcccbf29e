package dev.tallygate.ingest.json;

import dev.tallygate.ledger.refusal.Refusal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.Locale;

/** Reads an event's time. A time without a zone could be any of several, so it is refused. */
public final class Times {
  private static final String SHAPE = "0000-00-00T00:00:00";
  private static final DateTimeFormatter WITH_OFFSET =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .appendPattern("[XXX][XX][X]")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private Times() {}

  /** Epoch milliseconds from RFC 3339 text. */
  public static long parse(String text) {
    try {
      return isPlainUtc(text)
          ? plainUtc(text)
          : OffsetDateTime.parse(text.strip().replace(' ', 'T'), WITH_OFFSET)
              .toInstant()
              .toEpochMilli();
    } catch (DateTimeException | ArithmeticException e) {
      throw Refusal.invalid(
          "invalid_field",
          "time: "
              + Refusal.quote(text)
              + " is not a date and time with a zone, such as \"2026-03-01T12:00:00Z\"");
    }
  }

  /** Nearly every event has this form, and a formatter takes longer over it than all the rest. */
  private static boolean isPlainUtc(String text) {
    int last = text.length() - 1;
    if (last < SHAPE.length() || text.charAt(last) != 'Z') {
      return false;
    }
    for (int at = 0; at < last; at++) {
      char wanted = at < SHAPE.length() ? SHAPE.charAt(at) : at == SHAPE.length() ? '.' : '0';
      char found = text.charAt(at);
      if (wanted == '0' ? found < '0' || found > '9' : found != wanted) {
        return false;
      }
    }
    return true;
  }

  private static long plainUtc(String text) {
    int millis = 0;
    for (int at = SHAPE.length() + 1; at <= SHAPE.length() + 3; at++) {
      millis = millis * 10 + (at < text.length() - 1 ? text.charAt(at) - '0' : 0);
    }
    return LocalDateTime.of(
                    number(text, 0, 4),
                    number(text, 5, 7),
                    number(text, 8, 10),
                    number(text, 11, 13),
                    number(text, 14, 16),
                    number(text, 17, 19))
                .toEpochSecond(ZoneOffset.UTC)
            * 1000
        + millis;
  }

  private static int number(String text, int from, int to) {
    return Integer.parseInt(text, from, to, 10);
  }
}
