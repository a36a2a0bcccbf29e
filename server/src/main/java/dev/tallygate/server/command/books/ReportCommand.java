package dev.tallygate.server.command.books;

import dev.tallygate.reconciler.export.Sheet;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.GetReportRequest;
import dev.tallygate.v1.Report;
import dev.tallygate.v1.ReportsGrpc;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tallygate report}. */
@Command(
    name = "report",
    description = "Prints the daily, weekly or monthly report.",
    footer = {"%nExample:", "  tallygate report weekly --date 2026-03-02"})
public final class ReportCommand extends ServerCommand {
  private enum Kind {
    DAILY,
    WEEKLY,
    MONTHLY
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "PERIOD",
      description = "daily (the default), weekly or monthly.")
  private Kind period = Kind.DAILY;

  @Option(
      names = "--date",
      paramLabel = "DATE",
      description = "Any UTC date in the period (default: today).")
  private String date = "";

  @Option(names = "--team", paramLabel = "TEAM", description = "Only this team.")
  private String team = "";

  @Mixin private FormatOption format = new FormatOption();

  @Override
  protected int run(Remote server) {
    Report report =
        server.call(
            ReportsGrpc.getGetReportMethod(),
            GetReportRequest.newBuilder()
                .setPeriod(period.name())
                .setDate(date)
                .setTeam(team)
                .build());
    switch (format.style) {
      case JSON -> out().println(FormatOption.json(report));
      case CSV ->
          out()
              .print(
                  report.getSectionsList().stream()
                      .map(section -> section.getTitle() + "\n" + Sheet.of(section).csv(true))
                      .collect(Collectors.joining("\n")));
      case TABLE -> {
        out()
            .println(
                "The "
                    + report.getPeriod()
                    + " report for "
                    + report.getFirstDay()
                    + (period == Kind.DAILY ? "" : " to " + report.getLastDay())
                    + " (UTC). Cost is in "
                    + report.getCurrency()
                    + ".");
        report
            .getSectionsList()
            .forEach(
                section ->
                    out()
                        .print(
                            "\n"
                                + section.getTitle()
                                + "\n"
                                + (section.getRowsCount() == 0
                                        ? "None.\n"
                                        : Sheet.of(section).table())
                                    .indent(2)));
      }
    }
    return DONE;
  }
}
