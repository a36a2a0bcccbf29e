package dev.tallygate.ledger.syntax;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.refusal.Refusal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How single values are spelt. Each reader throws an {@link IllegalArgumentException} that says why
 * not.
 */
public final class Scalars {
  private static final Pattern DURATION = Pattern.compile("([0-9]{1,12}) ?(ms|s|m|h|d|w)");
  private static final Pattern DIGIT_GROUP = Pattern.compile("(?<=[0-9])_(?=[0-9])");
  private static final List<String> UNITS = List.of("d", "h", "m", "s");
  private static final Map<String, Long> MILLIS =
      Map.of(
          "ms",
          1L,
          "s",
          1_000L,
          "m",
          60_000L,
          "h",
          3_600_000L,
          "d",
          86_400_000L,
          "w",
          604_800_000L);
  private static final long MAX_DURATION = Duration.ofDays(36_500).toMillis();
  private static final int LAST_YEAR = 9999;

  private Scalars() {}

  static boolean bool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw unreadable(text, "is neither true nor false");
    };
  }

  static Amount amount(String text) {
    if (text.contains(",")) {
      throw unreadable(
          text, "has a comma; write thousands as 100000 or 100_000, and fractions as 0.5");
    }
    Amount amount =
        Amount.parse(text.indexOf('_') < 0 ? text : DIGIT_GROUP.matcher(text).replaceAll(""));
    if (amount.signum() < 0) {
      throw unreadable(text, "is negative; it must be 0 or more");
    }
    return amount;
  }

  static Amount share(String text) {
    Amount share =
        text.endsWith("%")
            ? amount(text.substring(0, text.length() - 1)).dividedBy(Amount.of(100))
            : amount(text);
    if (share.exceeds(Amount.ONE)) {
      throw unreadable(text, "is not a share from 0 to 1, such as 0.8 or 80%");
    }
    return share;
  }

  static int integer(String text, int lowest, int highest) {
    Amount amount = text.startsWith("-") ? Amount.parse(text) : amount(text);
    if (!amount.fitsLong() || amount.toLong() < lowest || amount.toLong() > highest) {
      throw unreadable(text, "is not a whole number from " + lowest + " to " + highest);
    }
    return (int) amount.toLong();
  }

  static long duration(String text) {
    if (text.equals("0")) {
      return 0;
    }
    Matcher matcher = DURATION.matcher(text);
    if (!matcher.matches()) {
      throw unreadable(text, "is not a duration such as 90s, 10m, 4h or 30d");
    }
    long count = Long.parseLong(matcher.group(1));
    long unit = MILLIS.getOrDefault(matcher.group(2), 1L);
    if (count > MAX_DURATION / unit) {
      throw unreadable(text, "is longer than 100 years");
    }
    return count * unit;
  }

  /** Milliseconds as a policy file writes them, in the largest unit that is exact. */
  public static String durationText(long millis) {
    for (String unit : UNITS) {
      long length = MILLIS.getOrDefault(unit, 1L);
      if (millis != 0 && millis % length == 0) {
        return millis / length + unit;
      }
    }
    return millis + "ms";
  }

  static long instant(String text) {
    OffsetDateTime time;
    try {
      time =
          text.contains(":")
              ? OffsetDateTime.parse(text.replaceFirst(" ", "T").replace(" ", ""))
              : LocalDate.parse(text).atStartOfDay().atOffset(ZoneOffset.UTC);
    } catch (DateTimeException e) {
      throw unreadable(
          text,
          "is neither a date such as 2026-03-01 nor a time with its offset such as 2026-03-01T12:00:00Z");
    }
    if (time.toEpochSecond() < 0 || time.getYear() > LAST_YEAR) {
      throw unreadable(text, "is not between the years 1970 and " + LAST_YEAR);
    }
    return time.toInstant().toEpochMilli();
  }

  private static IllegalArgumentException unreadable(String text, String cause) {
    return new IllegalArgumentException(Refusal.quote(text) + " " + cause);
  }
}
