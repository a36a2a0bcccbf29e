package dev.tallygate.server.command.policy;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.server.local.PolicyText;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.SetPolicyRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Puts a policy file in force. */
@Command(
    name = "apply",
    description = "Replaces the policy with a file.",
    footer = {"%nExample:", "  tallygate policy apply policy.yaml --reason 'new prices'"})
final class ApplyCommand extends ServerCommand {
  @Mixin private FileArgument file = new FileArgument();
  @Mixin private ChangeOptions change = new ChangeOptions();

  @Option(
      names = "--force",
      description = "Applies a file from 'policy show' although the policy has changed since.")
  private boolean force;

  @Override
  protected int run(Remote server) {
    PolicyText text = file.read();
    SetPolicyRequest request =
        SetPolicyRequest.newBuilder()
            .setValue(text.text())
            .setReason(change.reason)
            .setDryRun(change.dryRun)
            .setIfMatch(force ? "" : text.etag())
            .build();
    try {
      return change.report(
          text.naming(() -> server.call(AdminGrpc.getSetPolicyMethod(), request)), out());
    } catch (Refusal e) {
      throw e.kind() != Refusal.Kind.CONFLICT
          ? e
          : Refusal.conflict(
              e.code(),
              "the policy has changed since 'policy show' wrote "
                  + text.name()
                  + "; see what would be lost with 'policy diff', then show it again or give --force");
    }
  }
}
