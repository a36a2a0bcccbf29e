package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.PolicyChange;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Deletes one part of the policy. */
@Command(
    name = "delete",
    description = "Deletes one limit, team, user, plan or other part of the policy.",
    footer = {"%nExample:", "  tallygate policy delete teams/acme/users/u7"})
final class DeleteCommand extends ServerCommand {
  @Parameters(
      paramLabel = "PATH",
      description = "Such as teams/acme/limits/rpm, caps/cost or adjustments/ID.")
  private String path = "";

  @Mixin private ChangeOptions change = new ChangeOptions();

  @Override
  protected int run(Remote server) {
    return change.report(
        PathCall.of("DELETE", path, PolicyChange.class, this::wrongUsage)
            .with(change)
            .send(server, PolicyChange.class),
        out());
  }
}
