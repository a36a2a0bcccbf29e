package dev.tallygate.server.command.books;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.query.UsageSheet;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.QueryUsageRequest;
import dev.tallygate.v1.QueryUsageResponse;
import dev.tallygate.v1.ReportsGrpc;
import dev.tallygate.v1.UsageRow;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tallygate usage}. */
@Command(
    name = "usage",
    description = "Prints usage history by team, metric and UTC day.",
    footer = {
      "%nExample:",
      "  tallygate usage --team acme --metric llm_tokens --from 2026-03-01 --group-by model"
    })
public final class UsageCommand extends ServerCommand {
  private static final int PAGE = 100_000;

  @Option(names = "--team", paramLabel = "TEAM", description = "Only this team.")
  private String team = "";

  @Option(names = "--metric", paramLabel = "METRIC", description = "Only this metric or meter.")
  private String metric = "";

  @Option(names = "--user", paramLabel = "USER", description = "Only this user.")
  private String user = "";

  @Option(
      names = "--where",
      paramLabel = "NAME=VALUE",
      description = "Only usage with this dimension.")
  private List<String> where = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "The start: a UTC date, or a time with its zone.")
  private String from = "";

  @Option(
      names = "--to",
      paramLabel = "TIME",
      description = "The end, which is left out. The same date as --from means that one day.")
  private String to = "";

  @Option(
      names = "--window",
      paramLabel = "WINDOW",
      description = "hour, day (the default), week, month or total.")
  private String window = "day";

  @Option(
      names = "--group-by",
      paramLabel = "NAME",
      description = "Also by user, source, service or a dimension.")
  private List<String> groupBy = new ArrayList<>();

  @Mixin private FormatOption format = new FormatOption();

  @Override
  protected int run(Remote server) {
    QueryUsageRequest request =
        QueryUsageRequest.newBuilder()
            .setTeam(team)
            .setMetric(metric)
            .setUser(user)
            .addAllWhere(where)
            .setFrom(from)
            .setTo(to)
            .setWindow(window)
            .addGroupBy("team")
            .addGroupBy("metric")
            .addAllGroupBy(groupBy)
            .setPageSize(PAGE)
            .build();
    String token = "";
    do {
      QueryUsageResponse page = fetch(server, request.toBuilder().setPageToken(token).build());
      print(request, page.getRowsList(), token.isEmpty());
      token = page.getNextPageToken();
    } while (!token.isEmpty());
    if (format.style == FormatOption.Style.JSON) {
      out().println("]}");
    }
    return DONE;
  }

  private QueryUsageResponse fetch(Remote server, QueryUsageRequest request) {
    try {
      return server.call(ReportsGrpc.getQueryUsageMethod(), request);
    } catch (Refusal refusal) {
      if (refusal.code().equals("invalid_field")) {
        throw wrongUsage("--" + refusal.getMessage().replaceFirst("^groupBy", "group-by"));
      }
      throw refusal;
    }
  }

  private void print(QueryUsageRequest request, List<UsageRow> rows, boolean first) {
    switch (format.style) {
      case CSV -> out().print(UsageSheet.of(request, rows).csv(first));
      case JSON ->
          out()
              .print(
                  rows.stream()
                      .map(FormatOption::json)
                      .collect(
                          Collectors.joining(
                              ",\n", first ? "{\"rows\":[" : rows.isEmpty() ? "" : ",\n", "")));
      case TABLE -> {
        if (rows.isEmpty()) {
          err().println("No usage matches.");
        } else {
          out().print(UsageSheet.of(request, rows).table());
        }
      }
    }
  }
}
