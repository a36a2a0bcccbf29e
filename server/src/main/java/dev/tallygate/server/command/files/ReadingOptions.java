package dev.tallygate.server.command.files;

import dev.tallygate.ingest.file.NumberColumn;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ingest.file.TimeColumn;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags that say how a table is written, where the file does not show it. */
final class ReadingOptions {
  @Spec private CommandSpec spec;

  @Option(
      names = "--timezone",
      paramLabel = "ZONE",
      description = "The zone of times that name none, such as Asia/Tokyo (default: UTC).")
  private String zone = "UTC";

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The code page, such as windows-1251, where the file does not show it.")
  private @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "What separates fields, or tab (default: as found).")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "What stands before a fraction (default: as found).")
  private NumberColumn.@Nullable Decimal decimal;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy",
      description = "How to read 01/02/2026 (default: as found).")
  private TimeColumn.@Nullable DateOrder dateOrder;

  TextFile open(String file) {
    Charset charset;
    try {
      charset = encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      throw wrong(
          "--encoding: "
              + Refusal.quote(String.valueOf(encoding))
              + " is not known; expected a name such as windows-1252, GBK or Shift_JIS");
    }
    return TextFile.open(file, charset);
  }

  NumberColumn.@Nullable Decimal decimal() {
    return decimal;
  }

  TimeColumn.@Nullable DateOrder dateOrder() {
    return dateOrder;
  }

  ZoneId zone() {
    try {
      return ZoneId.of(zone);
    } catch (DateTimeException e) {
      throw wrong(
          "--timezone: "
              + Refusal.quote(zone)
              + " is not a zone; the nearest is "
              + Spelling.nearest(zone, ZoneId.getAvailableZoneIds()).orElseThrow());
    }
  }

  @Nullable Character separator() {
    if (delimiter == null) {
      return null;
    }
    String text = delimiter.equalsIgnoreCase("tab") || delimiter.equals("\\t") ? "\t" : delimiter;
    if (text.length() != 1) {
      throw wrong("--delimiter: " + Refusal.quote(text) + " is not one character, or tab");
    }
    return text.charAt(0);
  }

  ParameterException wrong(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
