package dev.tallygate.server.command.files;

import dev.tallygate.ingest.file.NumberColumn;
import dev.tallygate.ingest.file.Row;
import dev.tallygate.ingest.file.Table;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ingest.file.TimeColumn;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.anomaly.Detector;
import dev.tallygate.reconciler.anomaly.Verdict;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A table of times and values, given to the detector oldest first and reported in the file's order.
 */
final class SeriesFile {
  /** A file that runs from new to old must be held in memory to be turned round. */
  private static final int MOST_REVERSED = 1_000_000;

  /**
   * One row.
   *
   * @param written its time as the file has it; empty if that is no time
   * @param fault why it cannot be judged, or empty
   */
  record Point(String written, long time, BigDecimal value, String fault) {}

  private final Table table;
  private final int timeColumn;
  private final int valueColumn;
  private final TimeColumn times;
  private final NumberColumn values;
  private long rows;
  private long readable;
  private long latest;
  private long stepsBack;
  private long stepsOn;
  private String firstFault = "";

  SeriesFile(TextFile file, String time, String value, ReadingOptions reading) {
    table = Table.of(file, reading.separator(), List.of(time, value));
    timeColumn = column(time, "--time");
    valueColumn = column(value, "--value");
    times = new TimeColumn(time, reading.zone());
    values = new NumberColumn(value, false);
    table.forEach(
        row -> {
          times.observe(row.line(), row.cell(timeColumn));
          values.observe(row.line(), row.cell(valueColumn));
        });
    times.settle(reading.dateOrder(), file);
    NumberColumn.settle(List.of(values), reading.decimal(), table);
    table.forEach(row -> survey(read(row)));
    if (rows > 0 && readable == 0) {
      throw file.refusal("no row can be read; " + firstFault);
    }
  }

  /** Gives each row with its verdict, or with none if it has a fault. */
  void judge(BiConsumer<Point, @Nullable Verdict> report) {
    Detector detector = new Detector();
    Function<Point, Optional<Verdict>> judge =
        point ->
            point.fault().isEmpty()
                ? Optional.of(detector.observe(point.time(), point.value().doubleValue()))
                : Optional.empty();
    if (stepsBack <= stepsOn) {
      table.forEach(
          row -> {
            Point point = read(row);
            report.accept(point, judge.apply(point).orElse(null));
          });
      return;
    }
    if (rows > MOST_REVERSED) {
      throw table
          .file()
          .refusal(
              "runs from new to old and has over "
                  + MOST_REVERSED
                  + " rows; sort it with the oldest first");
    }
    Deque<Point> points = new ArrayDeque<>();
    table.forEach(row -> points.add(read(row)));
    Deque<Optional<Verdict>> verdicts = new ArrayDeque<>();
    points.descendingIterator().forEachRemaining(point -> verdicts.push(judge.apply(point)));
    points.forEach(point -> report.accept(point, verdicts.pop().orElse(null)));
  }

  private int column(String name, String flag) {
    if (table.find(name) == Table.ABSENT) {
      throw table
          .file()
          .refusal(
              "has no column "
                  + Refusal.quote(name)
                  + "; add a header, or name the column with "
                  + flag
                  + ". "
                  + table.listColumns());
    }
    return table.find(name);
  }

  private void survey(Point point) {
    rows++;
    if (!point.fault().isEmpty()) {
      firstFault = firstFault.isEmpty() ? point.fault() : firstFault;
      return;
    }
    if (readable++ > 0) {
      stepsBack += point.time() < latest ? 1 : 0;
      stepsOn += point.time() > latest ? 1 : 0;
    }
    latest = point.time();
  }

  private Point read(Row row) {
    String written = "";
    String fault = row.fault();
    if (fault == null) {
      try {
        long time = times.parse(row.cell(timeColumn));
        written = row.cell(timeColumn);
        BigDecimal value = values.parse(row.cell(valueColumn));
        if (Math.abs(value.doubleValue()) <= Detector.LARGEST) {
          return new Point(written, time, value, "");
        }
        fault = "the value " + Refusal.quote(row.cell(valueColumn)) + " is beyond 1e100";
      } catch (Refusal e) {
        fault = e.getMessage();
      }
    }
    return new Point(written, 0, BigDecimal.ZERO, "line " + row.line() + ": " + fault);
  }
}
