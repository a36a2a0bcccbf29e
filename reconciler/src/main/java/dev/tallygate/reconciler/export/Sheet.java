package dev.tallygate.reconciler.export;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.tallygate.v1.Report;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Named columns of text, some of which hold numbers. */
public record Sheet(List<Report.Column> columns, List<List<String>> rows) {
  /**
   * Where a spreadsheet could see a formula begin: at the start of a cell, and after a character at
   * which one set up for another region would split the cell.
   */
  private static final Pattern FORMULA =
      Pattern.compile(
          "(?<=^|[;\\t\\r\\n])(?=[\\h\"]*+[-=+@\uff0d\uff1d\uff0b\uff20])|^(?=[\\t\\r\\n])");

  /** Characters that could move a terminal's cursor or reorder a line. */
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\u2028-\\u202e\\u2066-\\u2069]");

  public static Report.Column text(String name) {
    return Report.Column.newBuilder().setName(name).build();
  }

  public static Report.Column number(String name) {
    return Report.Column.newBuilder().setName(name).setNumeric(true).build();
  }

  public static Sheet of(Report.Section section) {
    return new Sheet(
        section.getColumnsList(),
        section.getRowsList().stream().<List<String>>map(Report.Row::getCellsList).toList());
  }

  /** Text that could act as a formula gets an apostrophe in front. */
  public String csv(boolean withHeader) {
    StringWriter text = new StringWriter();
    try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
      if (withHeader) {
        csv.writeRecord(columns.stream().map(column -> inert(column.getName())).toList());
      }
      for (List<String> row : rows) {
        csv.writeRecord(
            IntStream.range(0, row.size())
                .mapToObj(i -> columns.get(i).getNumeric() ? row.get(i) : inert(row.get(i)))
                .toList());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static String inert(String cell) {
    return FORMULA.matcher(cell).replaceAll("'");
  }

  /** Aligned columns, with numbers to the right. */
  public String table() {
    List<List<String>> lines =
        Stream.concat(
                Stream.of(columns.stream().map(Report.Column::getName).toList()), rows.stream())
            .map(row -> row.stream().map(Sheet::printable).toList())
            .toList();
    int[] widths =
        IntStream.range(0, columns.size())
            .map(i -> lines.stream().mapToInt(line -> line.get(i).length()).max().orElse(0))
            .toArray();
    StringBuilder table = new StringBuilder();
    for (List<String> line : lines) {
      StringJoiner cells = new StringJoiner("  ");
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - line.get(i).length());
        cells.add(columns.get(i).getNumeric() ? padding + line.get(i) : line.get(i) + padding);
      }
      table.append(cells.toString().stripTrailing()).append('\n');
    }
    return table.toString();
  }

  private static String printable(String cell) {
    return UNPRINTABLE
        .matcher(cell)
        .replaceAll(found -> String.format("\\\\u%04x", (int) found.group().charAt(0)));
  }
}
