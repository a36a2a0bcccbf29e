package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.server.local.PolicyText;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.GetPolicyRequest;
import dev.tallygate.v1.PolicyDocument;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the policy or a part of it. */
@Command(
    name = "show",
    description = "Prints the policy in force, or a part of it.",
    footer = {"%nExample:", "  tallygate policy show", "  tallygate policy show teams/acme"})
final class ShowCommand extends ServerCommand {
  enum Output {
    YAML,
    JSON
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "PATH",
      description = "Such as plans/free, teams/acme or teams/acme/users/u7.")
  private @Nullable String path;

  @Option(names = "--format", paramLabel = "FORMAT", description = "yaml (the default) or json.")
  private Output format = Output.YAML;

  @Override
  protected int run(Remote server) {
    PolicyDocument document =
        path == null
            ? server.call(
                AdminGrpc.getGetPolicyMethod(),
                GetPolicyRequest.newBuilder().setFormat(format.name()).build())
            : PathCall.of("GET", path, PolicyDocument.class, this::wrongUsage)
                .with("format", format.name())
                .send(server, PolicyDocument.class);
    if (path == null && format == Output.YAML) {
      out().println(PolicyText.header(document));
    }
    out().println(document.getValue().stripTrailing());
    return DONE;
  }
}
