package dev.tallygate.server.command.files;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.mapping.UsageFile;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Adds up what an import would send. */
final class DryRun implements UsageFile.Reader {
  private static final int SHOWN_TEAMS = 10;

  private final Progress progress;
  private final Checker checker = new Checker();
  private final Map<String, BigDecimal> totals = new TreeMap<>();
  private final NavigableSet<String> teams = new TreeSet<>();
  private final LongSummaryStatistics times = new LongSummaryStatistics();
  private long readable;
  private long rejected;

  DryRun(Progress progress) {
    this.progress = progress;
  }

  @Override
  public void event(long line, SentEvent event) {
    try {
      checker
          .amounts(event)
          .forEach(
              (metric, amount) -> totals.merge(metric, amount.toBigDecimal(), BigDecimal::add));
    } catch (Refusal refusal) {
      rejected(line, refusal);
      return;
    }
    if (teams.add(event.team()) && teams.size() > SHOWN_TEAMS + 1) {
      teams.pollLast();
    }
    if (event.time() != null) {
      times.accept(event.time());
    }
    progress.reached(++readable + rejected);
  }

  @Override
  public void rejected(long line, Refusal reason) {
    rejected++;
    progress.finding(line, reason.getMessage());
  }

  boolean hasFindings() {
    return rejected > 0;
  }

  void print(PrintWriter out) {
    if (readable > 0) {
      out.println(
          "Teams: "
              + teams.stream()
                  .limit(SHOWN_TEAMS)
                  .map(Refusal::quote)
                  .collect(Collectors.joining(", "))
              + (teams.size() > SHOWN_TEAMS ? " and more" : ""));
    }
    if (times.getCount() > 0) {
      out.println(
          "Times: "
              + Instant.ofEpochMilli(times.getMin())
              + " to "
              + Instant.ofEpochMilli(times.getMax()));
    }
    totals.forEach(
        (metric, total) -> {
          boolean builtIn = !checker.undeclared().contains(metric);
          out.println(
              "Total "
                  + (builtIn ? metric : Refusal.quote(metric))
                  + ": "
                  + total.stripTrailingZeros().toPlainString()
                  + (builtIn ? "" : " (not built in: the policy must declare it)"));
        });
    out.println(
        (readable + rejected)
            + " rows: "
            + readable
            + " readable, "
            + rejected
            + " rejected. Nothing was sent.");
  }
}
