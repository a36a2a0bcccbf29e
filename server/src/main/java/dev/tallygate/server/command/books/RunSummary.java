package dev.tallygate.server.command.books;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.reconciler.export.Sheet;
import dev.tallygate.server.cli.LocalCommand;
import dev.tallygate.v1.ReconciliationRun;
import java.io.PrintWriter;
import java.util.List;

/** Prints a reconciliation run. */
final class RunSummary {
  private RunSummary() {}

  /** Returns the exit code. */
  static int print(ReconciliationRun run, FormatOption format, PrintWriter out) {
    Sheet findings =
        new Sheet(
            List.of(
                Sheet.text("place"),
                Sheet.text("kind"),
                Sheet.text("team"),
                Sheet.text("metric"),
                Sheet.text("day"),
                Sheet.text("detail"),
                Sheet.number("expected"),
                Sheet.number("found"),
                Sheet.number("drift"),
                Sheet.text("repaired")),
            run.getFindingsList().stream()
                .map(
                    found ->
                        List.of(
                            found.getPlace(),
                            found.getKind(),
                            found.getTeam(),
                            found.getMetric(),
                            found.getDay(),
                            found.getDetail(),
                            found.getExpected(),
                            found.getFound(),
                            found.getDrift(),
                            found.getRepaired() ? "yes" : "no"))
                .toList());
    switch (format.style) {
      case JSON -> out.println(FormatOption.json(run));
      case CSV -> out.print(findings.csv(true));
      case TABLE ->
          out.println((findings.rows().isEmpty() ? "" : findings.table() + "\n") + sentence(run));
    }
    return run.getDriftedRows() == 0 ? LocalCommand.DONE : LocalCommand.FINDINGS;
  }

  private static String sentence(ReconciliationRun run) {
    String done =
        "Run "
            + run.getId()
            + " recounted "
            + count(run.getEntriesRecounted(), "ledger entry", "ledger entries")
            + " and checked "
            + count(run.getDaysChecked(), "team-day", "team-days")
            + ": ";
    if (run.getDriftedRows() == 0) {
      return done + "no drift.";
    }
    return done
        + "drift in "
        + count(run.getDriftedRows(), "row", "rows")
        + (run.getStatus().equals("repaired") ? ", now repaired." : ", not all repaired.")
        + (run.getDriftedRows() > run.getFindingsCount()
            ? " The table reconciliation_findings lists more."
            : "");
  }

  private static String count(long count, String one, String many) {
    return Amount.of(count).grouped() + " " + (count == 1 ? one : many);
  }
}
