package dev.tallygate.server.command.files;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ingest.json.Times;
import dev.tallygate.ingest.mapping.Mapping;
import dev.tallygate.ingest.mapping.UsageFile;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.compare.Comparison;
import dev.tallygate.reconciler.compare.Difference;
import dev.tallygate.server.cli.LocalCommand;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.v1.CorrectRequest;
import dev.tallygate.v1.LedgerGrpc;
import dev.tallygate.v1.ReadLedgerRequest;
import dev.tallygate.v1.ReadLedgerResponse;
import dev.tallygate.v1.UsageEvent;
import java.io.PrintWriter;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code reconcile --against FILE}: its flags, and the comparison that they ask for. */
public final class Against {
  /** Keeps a batch of the largest corrections within a request's size. */
  private static final int CORRECTIONS = 100;

  private static final int LISTED = 20;

  private enum By {
    ID,
    DAY
  }

  @Option(
      names = "--against",
      paramLabel = "FILE",
      description = "Compares the ledger with this record of the same usage, read as for import.")
  private @Nullable String file;

  @Option(names = "--apply", description = "Corrects the ledger to match the file.")
  private boolean apply;

  @Option(
      names = "--by",
      paramLabel = "id|day",
      description = "What to set side by side (default: ids if the file has them).")
  private @Nullable By by;

  @Option(
      names = "--where",
      paramLabel = "NAME=VALUE",
      description = "The file speaks only of usage with this dimension, such as provider=openai.")
  private Map<String, String> where = new HashMap<>();

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Where the file's record begins (default: at its first row, or that day).")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      description = "Where it ends, left out (default: after its last row, or that day).")
  private @Nullable String to;

  @Mixin private FileOptions options = new FileOptions();

  public boolean isGiven() {
    if (file == null && (apply || by != null)) {
      throw options.wrong((apply ? "--apply" : "--by") + " needs --against FILE");
    }
    return file != null;
  }

  /** Prints the differences, applies them if asked, and returns the exit code. */
  public int run(Remote server, PrintWriter out, PrintWriter err) {
    Mapping mapping = options.mapping();
    Comparison comparison;
    Rows rows;
    boolean byId;
    try (TextFile text = options.open(requireNonNull(file))) {
      UsageFile usage = UsageFile.of(text, mapping);
      usage.notes().forEach(err::println);
      if (by == By.ID && !usage.hasIds()) {
        throw options.wrong("--by id needs the column that has them: pass --id COLUMN");
      }
      byId = by != By.DAY && usage.hasIds();
      comparison =
          new Comparison(
              new Comparison.Terms(
                  byId,
                  mapping.zone(),
                  where,
                  time("--from", from, mapping),
                  time("--to", to, mapping)));
      try (Progress progress = new Progress(err, usage.rows(), LISTED)) {
        rows = new Rows(comparison, progress);
        usage.read(rows);
      }
      if (comparison.isEmpty()) {
        throw text.refusal("has no row to compare");
      }
      if (apply && rows.rejected > 0) {
        throw text.refusal(
            "has rows that cannot be read, whose usage would be taken off the ledger as extra; mend them before --apply");
      }
    }
    if (comparison.from() >= comparison.to()) {
      throw options.wrong("--from and --to leave no time to compare");
    }
    ReadLedgerRequest request = comparison.request();
    do {
      ReadLedgerResponse page = server.call(LedgerGrpc.getReadLedgerMethod(), request);
      page.getEntriesList().forEach(comparison::entry);
      request = request.toBuilder().setPageToken(page.getNextPageToken()).build();
    } while (!request.getPageToken().isEmpty());
    List<Difference> differences = comparison.differences();
    differences.forEach(difference -> out.println(describe(difference)));
    out.println(
        "Compared "
            + comparison.compared()
            + (byId ? " ids" : " days")
            + " from "
            + Instant.ofEpochMilli(comparison.from())
            + " to "
            + Instant.ofEpochMilli(comparison.to())
            + ": "
            + Stream.of(Difference.Kind.values())
                .map(
                    kind ->
                        differences.stream().filter(each -> each.kind() == kind).count()
                            + " "
                            + name(kind))
                .collect(Collectors.joining(", "))
            + (rows.rejected > 0 ? ", " + rows.rejected + " rows rejected" : ""));
    if (apply && !differences.isEmpty()) {
      apply(differences, server, out, err);
    } else if (!differences.isEmpty()) {
      err.println("Nothing was changed; --apply corrects the ledger to match the file.");
    }
    return differences.isEmpty() && rows.rejected == 0 ? LocalCommand.DONE : LocalCommand.FINDINGS;
  }

  private @Nullable Long time(String flag, @Nullable String text, Mapping mapping) {
    try {
      return text == null
          ? null
          : text.contains("T")
              ? Times.parse(text)
              : (Long)
                  LocalDate.parse(text).atStartOfDay(mapping.zone()).toInstant().toEpochMilli();
    } catch (Refusal | DateTimeException e) {
      throw options.wrong(
          flag
              + ": "
              + Refusal.quote(String.valueOf(text))
              + " is neither a date such as 2026-03-01 nor a time such as 2026-03-01T12:00:00Z");
    }
  }

  private static String name(Difference.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  private static String describe(Difference difference) {
    return String.format(
            "%-9s team %s, %s: ",
            name(difference.kind()), Refusal.quote(difference.team()), difference.what())
        + difference.file().entrySet().stream()
            .filter(metric -> !metric.getValue().equals(difference.ledger().get(metric.getKey())))
            .map(
                metric ->
                    metric.getKey()
                        + " file "
                        + metric.getValue()
                        + ", ledger "
                        + difference.ledger().get(metric.getKey()))
            .collect(Collectors.joining("; "));
  }

  private static void apply(
      List<Difference> differences, Remote server, PrintWriter out, PrintWriter err) {
    List<UsageEvent> corrections =
        differences.stream().filter(each -> !each.imports()).map(Difference::remedy).toList();
    long posted = 0;
    for (int at = 0; at < corrections.size(); at += CORRECTIONS) {
      posted +=
          server
              .call(
                  LedgerGrpc.getCorrectMethod(),
                  CorrectRequest.newBuilder()
                      .addAllEvents(
                          corrections.subList(at, Math.min(corrections.size(), at + CORRECTIONS)))
                      .build())
              .getCounted();
    }
    out.println("Corrections: " + posted + " counted");
    if (corrections.size() < differences.size()) {
      try (Progress progress = new Progress(err, differences.size() - corrections.size(), LISTED)) {
        Upload upload = new Upload(server, progress);
        differences.stream()
            .filter(Difference::imports)
            .forEach(each -> upload.add(each.line(), each.remedy()));
        upload.finish();
        out.println("Missing events: " + upload.summary());
      }
    }
  }

  private static final class Rows implements UsageFile.Reader {
    private final Checker checker = new Checker();
    private final Comparison comparison;
    private final Progress progress;
    private long read;
    private long rejected;

    Rows(Comparison comparison, Progress progress) {
      this.comparison = comparison;
      this.progress = progress;
    }

    @Override
    public void event(long line, SentEvent event) {
      try {
        comparison.row(line, event.message(), checker.amounts(event));
        progress.reached(++read + rejected);
      } catch (Refusal refusal) {
        if (refusal.kind() == Refusal.Kind.TOO_LARGE) {
          throw refusal;
        }
        rejected(line, refusal);
      }
    }

    @Override
    public void rejected(long line, Refusal reason) {
      rejected++;
      progress.finding(line, reason.getMessage());
    }
  }
}
