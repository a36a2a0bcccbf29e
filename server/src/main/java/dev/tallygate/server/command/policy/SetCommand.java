package dev.tallygate.server.command.policy;

import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.PolicyChange;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sets one part of the policy. */
@Command(
    name = "set",
    description = "Sets one limit, team, user, plan or other part of the policy.",
    footer = {
      "%nExample:",
      "  tallygate policy set teams/acme/limits/tokens-month '{max: 250000}'",
      "  tallygate policy set teams/acme '{plan: pro}' --merge"
    })
final class SetCommand extends ServerCommand {
  @Parameters(
      index = "0",
      paramLabel = "PATH",
      description =
          "Such as plans/free/limits/rpm, teams/acme or caps/cost. Write a / in a name as %%2F.")
  private String path = "";

  @Parameters(
      index = "1",
      paramLabel = "VALUE",
      description = "YAML or JSON, as the policy file writes it; - for standard input.")
  private String value = "";

  @Option(
      names = "--merge",
      description = "For a team or a metric: keeps the keys that VALUE does not give.")
  private boolean merge;

  @Mixin private ChangeOptions change = new ChangeOptions();

  @Override
  protected int run(Remote server) {
    PathCall<?, ?> call =
        PathCall.of(merge ? "POST" : "PUT", path, PolicyChange.class, this::wrongUsage)
            .with(change);
    return change.report(
        call.with("value", value.equals("-") ? TextFile.read(value, null) : value)
            .send(server, PolicyChange.class),
        out());
  }
}
