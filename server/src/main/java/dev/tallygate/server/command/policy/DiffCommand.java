package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.server.local.PolicyText;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.SetPolicyRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Compares a policy file with the policy in force. */
@Command(
    name = "diff",
    description = "Shows what applying a policy file would change.",
    footer = {"%nExample:", "  tallygate policy diff policy.yaml"})
final class DiffCommand extends ServerCommand {
  @Mixin private FileArgument file = new FileArgument();

  @Override
  protected int run(Remote server) {
    PolicyText text = file.read();
    SetPolicyRequest request =
        SetPolicyRequest.newBuilder().setValue(text.text()).setDryRun(true).build();
    return ChangeOptions.report(
        text.naming(() -> server.call(AdminGrpc.getSetPolicyMethod(), request)), true, out());
  }
}
