package dev.tallygate.server.command.files;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.reconciler.anomaly.Verdict;
import dev.tallygate.server.cli.LocalCommand;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Backtests the anomaly detector on a file. */
@Command(
    name = "detect",
    description = {
      "Runs the anomaly detector over a series in a file, without a server.",
      "Prints timestamp,value,score,anomaly for each row. A score above 0.5 is unusual; anomaly is 1 where an episode opens."
    },
    footer = {"%nExample:", "  tallygate detect hourly-tokens.csv"})
public final class DetectCommand extends LocalCommand {
  private static final int FAULTS_SHOWN = 20;

  @Parameters(paramLabel = "FILE", description = "A table of times and values, or - for stdin.")
  private String file = "";

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description = "The column with the time (default: timestamp).")
  private String time = "timestamp";

  @Option(
      names = "--value",
      paramLabel = "COLUMN",
      description = "The column with the value (default: value).")
  private String value = "value";

  @Mixin private ReadingOptions reading = new ReadingOptions();

  private long rows;
  private long faults;
  private long anomalies;

  @Override
  protected int run() throws IOException {
    try (TextFile text = reading.open(file)) {
      SeriesFile series = new SeriesFile(text, time, value, reading);
      CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out());
      csv.writeRecord("timestamp", "value", "score", "anomaly");
      series.judge((point, verdict) -> print(csv, point, verdict));
      csv.flush();
    }
    err()
        .println(
            rows
                + " rows; anomalies: "
                + anomalies
                + (faults == 0 ? "" : "; unreadable and left without a score: " + faults));
    return faults == 0 ? DONE : FINDINGS;
  }

  private void print(CsvWriter csv, SeriesFile.Point point, @Nullable Verdict verdict) {
    rows++;
    if (verdict == null) {
      csv.writeRecord(point.written(), "", "", "0");
      if (++faults <= FAULTS_SHOWN) {
        err().println(point.fault());
      }
      return;
    }
    anomalies += verdict.anomaly() ? 1 : 0;
    csv.writeRecord(
        point.written(),
        point.value().toPlainString(),
        BigDecimal.valueOf(verdict.score()).setScale(4, RoundingMode.HALF_UP).toPlainString(),
        verdict.anomaly() ? "1" : "0");
  }
}
