package dev.tallygate.ingest.file;

import dev.tallygate.ledger.refusal.Refusal;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column of numbers. Whether 1,234 is a thousand or a fraction shows only in other cells,
 * so {@link #observe} all of them, then {@link #settle}, and only then {@link #parse}.
 */
public final class NumberColumn {
  private static final int MAX_LENGTH = 100;
  private static final Pattern CURRENCY = Pattern.compile("^(-?)[$€£¥] ?| ?[$€£¥]$");
  private static final Pattern GROUPING = Pattern.compile("[ '’]");

  /** What stands before the fraction. The other sign, a space or an apostrophe groups thousands. */
  public enum Decimal {
    POINT('.', ','),
    COMMA(',', '.');

    private final char mark;
    private final char grouping;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Pattern form;

    Decimal(char mark, char grouping) {
      this.mark = mark;
      this.grouping = grouping;
      String fraction = "([%1$c]\\d*)?";
      // Only a number without grouping has an exponent, so 4.808E+03 can only be 4808.
      String plain = "\\d*" + fraction + "([eE][+-]?\\d{1,3})?";
      // The second form of grouping is India's: 12,34,567.
      String grouped =
          "([1-9]\\d{0,2}([%2$c '’]\\d{3})+|[1-9]\\d?([%2$c]\\d\\d)+[%2$c]\\d{3})" + fraction;
      this.form =
          Pattern.compile(
              ("[+-]?(?=[%1$c]?\\d)(" + plain + "|" + grouped + ")").formatted(mark, grouping));
    }
  }

  private final String name;
  private final boolean counts;
  private long points;
  private long commas;
  private @Nullable String doubtful;
  private long doubtfulLine;
  private boolean doubtfulComma;
  private @Nullable Decimal ifWhole;
  private Decimal decimal = Decimal.POINT;

  /** With {@code counts} its values are known to be whole, so that 4,808 can only be thousands. */
  public NumberColumn(String name, boolean counts) {
    this.name = name;
    this.counts = counts;
  }

  public void observe(long line, String cell) {
    if (cell.length() > MAX_LENGTH || isDigits(cell)) {
      return;
    }
    String text = bare(cell);
    if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
      return;
    }
    boolean point = Decimal.POINT.form.matcher(text).matches();
    boolean comma = Decimal.COMMA.form.matcher(text).matches();
    if (point && comma) {
      boolean hasComma = text.indexOf(',') >= 0;
      if (doubtful == null || (hasComma && !doubtfulComma)) {
        doubtful = cell;
        doubtfulLine = line;
        doubtfulComma = hasComma;
      }
      if (counts && !text.endsWith("000")) {
        ifWhole = hasComma ? Decimal.POINT : Decimal.COMMA;
      }
    } else if (point) {
      points++;
    } else if (comma) {
      commas++;
    }
  }

  /**
   * Decides how each column is read: by its own cells, or else by those of the others.
   *
   * @param given what {@code --decimal} says
   * @throws Refusal if a value can be read in two ways
   */
  public static void settle(
      Collection<NumberColumn> columns, @Nullable Decimal given, Table table) {
    boolean points = columns.stream().anyMatch(column -> column.shown() == Decimal.POINT);
    boolean commas = columns.stream().anyMatch(column -> column.shown() == Decimal.COMMA);
    for (NumberColumn column : columns) {
      Decimal own = column.shown();
      if (given != null) {
        column.decimal = given;
      } else if (column.doubtful == null) {
        column.decimal = column.commas > column.points ? Decimal.COMMA : Decimal.POINT;
      } else if (column.points > 0 && column.commas > 0) {
        throw column.ambiguity(table);
      } else if (own != null) {
        column.decimal = own;
      } else if (table.impliesDecimalPoint() && !column.doubtfulComma && !commas) {
        column.decimal = Decimal.POINT;
      } else if (points != commas) {
        column.decimal = points ? Decimal.POINT : Decimal.COMMA;
      } else {
        throw column.ambiguity(table);
      }
    }
  }

  private @Nullable Decimal shown() {
    if (points == commas) {
      return points == 0 ? ifWhole : null;
    }
    return points > commas ? Decimal.POINT : Decimal.COMMA;
  }

  private Refusal ambiguity(Table table) {
    String cell = String.valueOf(doubtful);
    return table
        .file()
        .refusal(
            "line "
                + doubtfulLine
                + ", column "
                + Refusal.quote(name)
                + ": "
                + Refusal.quote(cell)
                + " is ambiguous: pass --decimal point to read it as "
                + read(cell, Decimal.POINT).toPlainString()
                + ", or --decimal comma to read it as "
                + read(cell, Decimal.COMMA).toPlainString());
  }

  public Decimal decimal() {
    return decimal;
  }

  /** The exact value, or a refusal that names the column and the cause. */
  public BigDecimal parse(String cell) {
    return read(cell, decimal);
  }

  private BigDecimal read(String cell, Decimal style) {
    if (cell.length() > MAX_LENGTH) {
      throw unreadable(cell, "is too long for a number");
    }
    if (isDigits(cell)) {
      return new BigDecimal(cell);
    }
    String text = bare(cell);
    if (!style.form.matcher(text).matches()) {
      boolean otherStyle =
          Decimal.POINT.form.matcher(text).matches() || Decimal.COMMA.form.matcher(text).matches();
      throw unreadable(
          cell,
          otherStyle
              ? "does not fit the column's decimal "
                  + (style == Decimal.POINT ? "point" : "comma")
                  + "; see --decimal"
              : "is not a number");
    }
    return new BigDecimal(
        GROUPING
            .matcher(text)
            .replaceAll("")
            .replace(String.valueOf(style.grouping), "")
            .replace(style.mark, '.'));
  }

  private Refusal unreadable(String cell, String cause) {
    return Refusal.invalid(
        "invalid_quantity",
        "column " + Refusal.quote(name) + ": " + Refusal.quote(cell) + " " + cause);
  }

  private static String bare(String cell) {
    return CURRENCY.matcher(Cells.plain(cell).replace('\u2212', '-')).replaceFirst("$1");
  }

  private static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return !text.isEmpty();
  }
}
