package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.RollbackRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Goes back to an earlier policy. */
@Command(
    name = "rollback",
    description =
        "Makes a new version with the policy of an earlier one. Keys and adjustments stay as they are.",
    footer = {"%nExample:", "  tallygate policy rollback 12 --dry-run"})
final class RollbackCommand extends ServerCommand {
  @Parameters(paramLabel = "VERSION", description = "As 'policy history' lists it.")
  private long version;

  @Mixin private ChangeOptions change = new ChangeOptions();

  @Override
  protected int run(Remote server) {
    return change.report(
        server.call(
            AdminGrpc.getRollbackMethod(),
            RollbackRequest.newBuilder()
                .setVersion(version)
                .setReason(change.reason)
                .setDryRun(change.dryRun)
                .build()),
        out());
  }
}
