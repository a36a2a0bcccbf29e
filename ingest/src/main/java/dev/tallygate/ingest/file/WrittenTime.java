package dev.tallygate.ingest.file;

import dev.tallygate.ingest.file.TimeColumn.DateOrder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates in numbers or with English month names, each with an optional clock time and zone. */
final class WrittenTime {
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
  private static final String DAY = "(\\d\\d?)(?:st|nd|rd|th|\\.)?";
  private static final String YEAR = "(\\d{4}|\\d\\d)(?!\\d)(?!(?<!\\d{4}):)";
  private static final Pattern YEAR_FIRST =
      pattern("(\\d{4})(?:[-/年]|\\. ?)(\\d\\d?)(?:[-/月]|\\. ?)(\\d\\d?)[日.]?");
  private static final Pattern COMPACT = pattern("(\\d{4})(\\d\\d)(\\d\\d)");
  private static final Pattern YEAR_LAST = pattern("(\\d\\d?)([-/.])(\\d\\d?)\\2" + YEAR);
  private static final Pattern DAY_THEN_NAME =
      pattern(WEEKDAY + DAY + "[-/ ]*([a-z]{3,9})\\.?[-/, ]*" + YEAR);
  private static final Pattern NAME_THEN_DAY =
      pattern(WEEKDAY + "([a-z]{3,9})\\.?[-/ ]*" + DAY + "[-/, ]+" + YEAR);
  private static final Pattern CLOCK =
      pattern(
          "(?:t|,? +(?:at +)?|[_:])?(\\d\\d?):?(\\d\\d)(?::?(\\d\\d)(?:[.,](\\d+))?)?(?: ?([ap])\\.?m\\b\\.?)?");
  private static final Pattern OFFSET =
      pattern("(?:utc|gmt)?([+-])(\\d\\d?)(?::?(\\d\\d))?(?: utc| ?\\(.*\\)|\\[.*])?");
  private static final String EXAMPLE = "write it like 2026-03-01T12:00:00Z";

  /** The first two numbers of a date such as 01/02/2026. Dates with dots start with the day. */
  record YearLast(int first, int second, boolean dotted) {}

  private WrittenTime() {}

  private static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }

  static @Nullable YearLast yearLast(String text) {
    Matcher date = YEAR_LAST.matcher(text);
    return date.lookingAt()
        ? new YearLast(number(date, 1), number(date, 3), date.group(2).equals("."))
        : null;
  }

  static Instant parse(String text, DateOrder order, ZoneId defaultZone) {
    Matcher at = YEAR_FIRST.matcher(text);
    LocalDate date = date(at, order);
    at.region(at.end(), text.length());
    LocalTime time = LocalTime.MIDNIGHT;
    String rest = text.substring(at.regionStart());
    if (at.usePattern(CLOCK).lookingAt()) {
      time = time(at);
      rest = text.substring(at.end());
    }
    return date.atTime(time).atZone(rest.isBlank() ? defaultZone : zone(rest.strip())).toInstant();
  }

  private static LocalDate date(Matcher at, DateOrder order) {
    if (at.lookingAt() || at.usePattern(COMPACT).lookingAt()) {
      return LocalDate.of(number(at, 1), number(at, 2), number(at, 3));
    }
    if (at.usePattern(YEAR_LAST).lookingAt()) {
      boolean dayFirst = order == DateOrder.DMY;
      return LocalDate.of(year(at, 4), number(at, dayFirst ? 3 : 1), number(at, dayFirst ? 1 : 3));
    }
    if (at.usePattern(DAY_THEN_NAME).lookingAt()) {
      return LocalDate.of(year(at, 3), month(at.group(2)), number(at, 1));
    }
    if (at.usePattern(NAME_THEN_DAY).lookingAt()) {
      return LocalDate.of(year(at, 3), month(at.group(1)), number(at, 2));
    }
    throw new DateTimeException(EXAMPLE);
  }

  private static LocalTime time(Matcher clock) {
    int hour = number(clock, 1);
    String half = clock.group(5);
    if (half != null) {
      if (hour > 12) {
        throw new DateTimeException("with AM or PM the hour is at most 12");
      }
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    String fraction = clock.group(4);
    int millis = fraction == null ? 0 : Integer.parseInt((fraction + "00").substring(0, 3));
    return LocalTime.of(hour, number(clock, 2), number(clock, 3), millis * 1_000_000);
  }

  private static ZoneId zone(String text) {
    if (text.equalsIgnoreCase("z")
        || text.equalsIgnoreCase("utc")
        || text.equalsIgnoreCase("gmt")) {
      return ZoneOffset.UTC;
    }
    Matcher offset = OFFSET.matcher(text);
    if (offset.matches()) {
      int sign = offset.group(1).equals("-") ? -1 : 1;
      return ZoneOffset.ofHoursMinutes(sign * number(offset, 2), sign * number(offset, 3));
    }
    if (text.matches("[A-Za-z_]+(/[A-Za-z_-]+)+")) {
      return ZoneId.of(text);
    }
    throw new DateTimeException(
        text.matches("[A-Z]{3,5}")
            ? "zone abbreviations are ambiguous; use an offset, or leave the zone out and pass --timezone"
            : EXAMPLE);
  }

  private static Month month(String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    for (Month month : Month.values()) {
      if (month.name().startsWith(upper)) {
        return month;
      }
    }
    throw new DateTimeException("months are read by their English names; " + EXAMPLE);
  }

  /** No usage is from before 1970, which settles the century of two digits. */
  private static int year(Matcher date, int group) {
    int year = number(date, group);
    return year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
  }

  private static int number(Matcher matcher, int group) {
    String digits = matcher.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
