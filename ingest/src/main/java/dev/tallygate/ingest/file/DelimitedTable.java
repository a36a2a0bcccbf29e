package dev.tallygate.ingest.file;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** CSV and its relatives, from the header down. */
record DelimitedTable(TextFile file, char delimiter, long headerLine, List<String> columns)
    implements Table {
  private static final String DELIMITERS = ",;\t|";
  private static final Pattern EXCEL_HINT =
      Pattern.compile("\"?sep=(.)\"?\\R", Pattern.CASE_INSENSITIVE);
  private static final int HEAD_LINES = 100;
  private static final int HEAD_LINE_LENGTH = 64 * 1024;
  private static final int MAX_FIELD = 4 * 1024 * 1024;

  /** The header is the first row with the most expected names, or else the first widest row. */
  static DelimitedTable find(
      TextFile file, @Nullable Character given, Collection<String> expected) {
    String head = head(file);
    Matcher hint = EXCEL_HINT.matcher(head);
    String delimiters =
        given != null ? given.toString() : hint.lookingAt() ? hint.group(1) : DELIMITERS;
    Set<String> keys = expected.stream().map(Cells::key).collect(Collectors.toSet());
    DelimitedTable best = null;
    long bestScore = 0;
    for (char delimiter : delimiters.chars().mapToObj(c -> (char) c).toList()) {
      if (delimiter == '"' || delimiter == '\n' || delimiter == '\r' || delimiter == '#') {
        throw file.refusal(
            "fields cannot be separated by a quote, a # or a line end; check --delimiter");
      }
      for (CsvRecord row : rowsOf(head, delimiter)) {
        List<String> names = names(row.getFields());
        long matches = names.stream().map(Cells::key).distinct().filter(keys::contains).count();
        long width = names.stream().filter(name -> !name.isEmpty()).count();
        long score = matches * HEAD_LINE_LENGTH + width;
        if (score > bestScore) {
          bestScore = score;
          best = new DelimitedTable(file, delimiter, row.getStartingLineNumber(), names);
        }
      }
    }
    if (best == null) {
      throw file.refusal("is empty");
    }
    return best;
  }

  /**
   * As far as they can be read: under a delimiter that is not the file's, quotes are out of place.
   */
  private static List<CsvRecord> rowsOf(String head, char delimiter) {
    List<CsvRecord> rows = new ArrayList<>();
    try {
      parser(delimiter).ofCsvRecord(new StringReader(head)).forEach(rows::add);
      return rows;
    } catch (CsvParseException e) {
      return rows;
    }
  }

  private static String head(TextFile file) {
    StringBuilder head = new StringBuilder();
    try (Lines lines = new Lines(file, HEAD_LINE_LENGTH)) {
      for (String line = lines.next();
          line != null && lines.number() <= HEAD_LINES;
          line = lines.next()) {
        head.append(line).append('\n');
      }
    }
    return head.toString();
  }

  private static CsvReader.CsvReaderBuilder parser(char delimiter) {
    return CsvReader.builder()
        .fieldSeparator(delimiter)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .trimWhitespacesAroundQuotes(true)
        .allowUnclosedQuote(true);
  }

  private static List<String> names(List<String> fields) {
    return fields.subList(0, width(fields)).stream().map(Cells::tidy).toList();
  }

  /** The number of fields without the empty ones at the end. */
  private static int width(List<String> fields) {
    int width = fields.size();
    while (width > 0 && Cells.tidy(fields.get(width - 1)).isEmpty()) {
      width--;
    }
    return width;
  }

  @Override
  public String format() {
    String separators =
        switch (delimiter) {
          case ',' -> "commas";
          case ';' -> "semicolons";
          case '\t' -> "tabs";
          default -> "\"" + delimiter + "\"";
        };
    return "text separated by " + separators + " with the header on line " + headerLine;
  }

  @Override
  public boolean impliesDecimalPoint() {
    return delimiter == ',';
  }

  @Override
  public void forEach(Consumer<Row> action) {
    long line = headerLine;
    try (Reader reader = file.reader();
        CsvReader<CsvRecord> rows =
            parser(delimiter)
                .allowUnclosedQuote(false)
                .maxBufferSize(MAX_FIELD)
                .ofCsvRecord(reader)) {
      rows.skipLines((int) headerLine - 1);
      for (CsvRecord row : rows) {
        line = row.getStartingLineNumber();
        List<String> fields = row.getFields();
        int width = width(fields);
        if (line > headerLine
            && width > 0
            && !(width == 1 && TextFile.isFence(fields.get(0)))
            && !repeatsHeader(fields)) {
          action.accept(
              new Row(
                  line,
                  fields,
                  width > columns.size() || fields.size() < columns.size()
                      ? misfit(fields.size())
                      : null));
        }
      }
    } catch (CsvParseException e) {
      throw file.refusal(
          "the row after line "
              + line
              + " has a quote that is not closed, or text after a closing quote; write a quote inside a field as two");
    } catch (UncheckedIOException e) {
      throw file.refusal(new IOException(e.getMessage(), e));
    } catch (IOException e) {
      throw file.refusal(e);
    }
  }

  /** Exports that were joined end to end have a header each. */
  private boolean repeatsHeader(List<String> fields) {
    return Cells.tidy(fields.get(0)).equals(columns.get(0)) && names(fields).equals(columns);
  }

  private String misfit(int fields) {
    return "has "
        + fields
        + (fields == 1 ? " field" : " fields")
        + " where the header has "
        + columns.size()
        + (fields > columns.size() ? "; put quotes around values that contain the separator" : "");
  }
}
