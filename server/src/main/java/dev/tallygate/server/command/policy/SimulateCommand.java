package dev.tallygate.server.command.policy;

import com.google.protobuf.Timestamp;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.SimulateRequest;
import dev.tallygate.v1.Simulation;
import dev.tallygate.v1.WhatIfGrpc;
import java.nio.charset.Charset;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tallygate policy simulate}. */
@Command(
    name = "simulate",
    description = "Replays the ledger under a draft policy and shows who would have been refused.",
    footer = {"%nExample:", "  tallygate policy simulate draft.yaml --days 30"})
public final class SimulateCommand extends ServerCommand {
  @Parameters(paramLabel = "FILE", description = "The draft; - for standard input.")
  private String file = "";

  @Option(names = "--days", paramLabel = "N", description = "How far back to start (default: 30).")
  private int days = 30;

  @Option(names = "--team", paramLabel = "NAME", description = "Only this team.")
  private String team = "";

  @Option(
      names = "--calls-only",
      description = "Counts reported and imported events without asking, as the server does.")
  private boolean callsOnly;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The code page, where the file does not show it.")
  private @Nullable Charset encoding;

  @Override
  protected int run(Remote server) {
    if (days < 1) {
      throw wrongUsage("--days: is " + days + "; expected 1 or more");
    }
    Simulation result =
        server.call(
            WhatIfGrpc.getSimulateMethod(),
            SimulateRequest.newBuilder()
                .setDocument(TextFile.read(file, encoding))
                .setDays(days)
                .setTeam(team)
                .setCallsOnly(callsOnly)
                .build());
    out()
        .println(
            "From "
                + text(result.getFrom())
                + " to "
                + text(result.getTo())
                + ", "
                + result.getRefused()
                + " of "
                + result.getCalls()
                + " calls would have been refused, in "
                + result.getTeamsRefused()
                + " of "
                + result.getTeamsSeen()
                + " teams.");
    for (Simulation.TeamOutcome each : result.getTeamsList()) {
      out().println();
      out()
          .println(
              "Team "
                  + Refusal.quote(each.getTeam())
                  + ": "
                  + each.getRefused()
                  + " of "
                  + each.getCalls());
      for (Simulation.LimitOutcome limit : each.getLimitsList()) {
        out()
            .println(
                "  "
                    + limit.getRefused()
                    + " by "
                    + (limit.getLimit().isEmpty()
                        ? limit.getCode()
                        : limit.getLimit() + " (" + limit.getCode() + ")")
                    + ", first "
                    + text(limit.getFirst())
                    + ", last "
                    + text(limit.getLast()));
      }
    }
    if (result.getTeamsRefused() > result.getTeamsCount()) {
      out()
          .println(
              "... and "
                  + (result.getTeamsRefused() - result.getTeamsCount())
                  + " more teams; --team shows any one");
    }
    out().println();
    out().println(result.getNote());
    return DONE;
  }

  private static String text(Timestamp time) {
    return Instant.ofEpochSecond(time.getSeconds()).toString();
  }
}
