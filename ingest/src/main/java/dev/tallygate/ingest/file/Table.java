package dev.tallygate.ingest.file;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Named columns and rows, from delimited text or from JSON objects. */
public sealed interface Table permits DelimitedTable, JsonTable {
  int ABSENT = -1;

  /**
   * Finds the format, the delimiter and the header.
   *
   * @param delimiter what {@code --delimiter} says
   * @param expected column names that tell the header from the title rows above it
   */
  static Table of(TextFile file, @Nullable Character delimiter, Collection<String> expected) {
    JsonRecords json = delimiter == null ? JsonRecords.find(file) : null;
    return json == null
        ? DelimitedTable.find(file, delimiter, expected)
        : new JsonTable(file, json);
  }

  TextFile file();

  List<String> columns();

  /** The format in words. */
  String format();

  /** Whether the format makes 1.234 a fraction, as JSON and commas between fields do. */
  boolean impliesDecimalPoint();

  /** Reads all rows but blank ones, from the start. */
  void forEach(Consumer<Row> action);

  /** The column's index or {@link #ABSENT}. An exact name wins over one in another case. */
  default int find(String name) {
    List<String> columns = columns();
    boolean exact = columns.contains(name);
    String key = Cells.key(name);
    int[] found =
        IntStream.range(0, columns.size())
            .filter(
                i -> exact ? columns.get(i).equals(name) : Cells.key(columns.get(i)).equals(key))
            .toArray();
    if (found.length > 1) {
      throw file()
          .refusal(
              "columns "
                  + (found[0] + 1)
                  + " and "
                  + (found[1] + 1)
                  + " are both called "
                  + Refusal.quote(name)
                  + "; rename one");
    }
    return found.length == 0 ? ABSENT : found[0];
  }

  /** The column's index, or a refusal that lists the columns. */
  default int require(String name) {
    int column = find(name);
    if (column == ABSENT) {
      columns().forEach(each -> file().requireDecoded(1, each));
      throw file()
          .refusal(
              "has no column "
                  + Refusal.quote(name)
                  + Spelling.nearest(name, columns())
                      .map(nearest -> "; the nearest is " + Refusal.quote(nearest))
                      .orElse("")
                  + ". "
                  + listColumns());
    }
    return column;
  }

  /** A sentence for messages. */
  default String listColumns() {
    int shown = 40;
    return columns().stream()
        .limit(shown)
        .map(Refusal::quote)
        .collect(
            Collectors.joining(
                ", ",
                "Read as " + format() + ", its columns are ",
                columns().size() > shown ? " and more" : ""));
  }
}
