package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.Adjustment;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.ApproveOverrideRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Approves an override. */
@Command(
    name = "approve",
    description = "Starts a pending override.",
    footer = {
      "%nExample:",
      "  tallygate policy approve override-1b4e28ba-2fa1-31d2-883f-0016d3cca427"
    })
final class ApproveCommand extends ServerCommand {
  @Parameters(paramLabel = "ID", description = "As 'policy list adjustments' shows it.")
  private String id = "";

  @Option(names = "--reason", paramLabel = "TEXT", description = "Why, for the history.")
  private String reason = "";

  @Override
  protected int run(Remote server) {
    Adjustment it =
        server.call(
            AdminGrpc.getApproveOverrideMethod(),
            ApproveOverrideRequest.newBuilder().setId(id).setReason(reason).build());
    out()
        .println(
            "Approved: limits are multiplied by "
                + it.getFactor()
                + " until "
                + Columns.time(it.getUntil())
                + ".");
    return DONE;
  }
}
