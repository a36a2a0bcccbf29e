package dev.tallygate.ingest.file;

import dev.tallygate.ledger.refusal.Refusal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column of times. Whether 01/02/2026 is in January shows only in other cells, so {@link
 * #observe} all of them, then {@link #settle}, and only then {@link #parse}.
 */
public final class TimeColumn {
  private static final int MAX_LENGTH = 100;
  private static final Pattern NUMBER = Pattern.compile("\\d+([.,]\\d+)?([eE]\\+?\\d\\d?)?");
  private static final Pattern GROUPED = Pattern.compile("\\d{1,3}(([,. ])\\d{3})(\\2\\d{3}){2,}");
  private static final Pattern COMPACT = Pattern.compile("(19|20)\\d{6}(\\d{6})?");
  private static final LocalDate SPREADSHEET_EPOCH = LocalDate.of(1899, 12, 30);
  private static final BigDecimal MILLIS_A_DAY = BigDecimal.valueOf(86_400_000);

  /** A spreadsheet shows at most this many digits of a long number, as in 1.77350E+12. */
  private static final int SHORTENED_DIGITS = 6;

  /** The spreadsheet day numbers of 1 January 2000 and 2100. */
  private static final int FIRST_SERIAL = 36_526;

  private static final int LAST_SERIAL = 73_051;

  /** How to read a date that is written in numbers with its year last. */
  public enum DateOrder {
    DMY,
    MDY
  }

  private final String name;
  private final ZoneId zone;
  private boolean dayFirst;
  private boolean monthFirst;
  private boolean otherNumbers;
  private @Nullable String doubtful;
  private long doubtfulLine;
  private DateOrder order = DateOrder.DMY;

  /** The zone is that of times that name none. */
  public TimeColumn(String name, ZoneId zone) {
    this.name = name;
    this.zone = zone;
  }

  public void observe(long line, String cell) {
    if (cell.length() > MAX_LENGTH
        || (cell.length() > 4 && cell.charAt(4) == '-' && Character.isDigit(cell.charAt(2)))) {
      return;
    }
    String text = Cells.plain(cell);
    BigDecimal number = number(text);
    if (number != null) {
      otherNumbers |= !isSerial(number);
      return;
    }
    WrittenTime.YearLast date = WrittenTime.yearLast(text);
    if (date == null
        || date.first() == date.second()
        || (date.first() > 12 && date.second() > 12)) {
      return;
    }
    if (date.second() > 12) {
      monthFirst = true;
    } else if (date.first() > 12 || date.dotted()) {
      dayFirst = true;
    }
    if (doubtful == null && date.first() <= 12 && date.second() <= 12) {
      doubtful = cell;
      doubtfulLine = line;
    }
  }

  /**
   * Decides the order of day and month.
   *
   * @param given what {@code --date-order} says
   * @throws Refusal if a date can be read in two ways
   */
  public void settle(@Nullable DateOrder given, TextFile file) {
    if (given == null && doubtful != null && dayFirst == monthFirst) {
      throw file.refusal(
          "line "
              + doubtfulLine
              + ", column "
              + Refusal.quote(name)
              + ": "
              + Refusal.quote(doubtful)
              + " is ambiguous: pass --date-order dmy if the day comes first, or --date-order mdy if the month does");
    }
    order = given != null ? given : monthFirst ? DateOrder.MDY : DateOrder.DMY;
  }

  /** Epoch milliseconds, or a refusal that names the column and the cause. */
  public long parse(String cell) {
    try {
      if (cell.isEmpty() || cell.length() > MAX_LENGTH) {
        throw new DateTimeException(cell.isEmpty() ? "it is empty" : "it is too long");
      }
      String text = Cells.plain(cell);
      BigDecimal number = number(text);
      return number == null
          ? WrittenTime.parse(text, order, zone).toEpochMilli()
          : fromNumber(number);
    } catch (DateTimeException e) {
      throw Refusal.invalid(
          "invalid_field",
          "column "
              + Refusal.quote(name)
              + ": "
              + Refusal.quote(cell)
              + " is not a time: "
              + e.getMessage());
    }
  }

  private static @Nullable BigDecimal number(String text) {
    if (text.length() > 4 && text.charAt(4) == '-') {
      return null;
    }
    if (GROUPED.matcher(text).matches()) {
      return new BigDecimal(text.replaceAll("\\D", ""));
    }
    return NUMBER.matcher(text).matches() && !COMPACT.matcher(text).matches()
        ? new BigDecimal(text.replace(',', '.'))
        : null;
  }

  private static boolean isSerial(BigDecimal number) {
    return number.compareTo(BigDecimal.valueOf(FIRST_SERIAL)) >= 0
        && number.compareTo(BigDecimal.valueOf(LAST_SERIAL)) < 0;
  }

  private long fromNumber(BigDecimal number) {
    // Seconds since the start of a trace pass through the range of day numbers too.
    if (isSerial(number) && !otherNumbers) {
      long millis = number.multiply(MILLIS_A_DAY).setScale(0, RoundingMode.HALF_UP).longValue();
      return SPREADSHEET_EPOCH
          .atStartOfDay()
          .plus(millis, ChronoUnit.MILLIS)
          .atZone(zone)
          .toInstant()
          .toEpochMilli();
    }
    // From 1973 to 2286, seconds have 9 or 10 digits, and each finer unit three more.
    int beyondSeconds = number.precision() - number.scale() - 9;
    if (beyondSeconds < 0 || beyondSeconds > 10 || beyondSeconds % 3 == 2) {
      throw new DateTimeException(
          "a number must be seconds, milliseconds, microseconds or nanoseconds since 1970");
    }
    if (number.precision() <= SHORTENED_DIGITS) {
      throw new DateTimeException("a spreadsheet has shortened it; export the column as text");
    }
    return number.movePointLeft(beyondSeconds / 3 * 3 - 3).longValue();
  }
}
