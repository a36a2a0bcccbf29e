package dev.tallygate.server.command.policy;

import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.server.cli.LocalCommand;
import dev.tallygate.server.local.PolicyText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Checks a policy file without a server. */
@Command(
    name = "check",
    description = "Checks a policy file. Needs no server.",
    footer = {"%nExample:", "  tallygate policy check presets/saas.yaml"})
final class CheckCommand extends LocalCommand {
  @Mixin private FileArgument file = new FileArgument();

  @Override
  protected int run() {
    PolicyText text = file.read();
    Node document = text.checked();
    int plans = document.get("plans").entries().size();
    int teams = document.get("teams").entries().size();
    out()
        .println(
            Columns.printable(text.name())
                + " is valid: "
                + plans
                + (plans == 1 ? " plan, " : " plans, ")
                + teams
                + (teams == 1 ? " team." : " teams."));
    if (plans > 0 && !document.get("default_plan").isPresent()) {
      err()
          .println(
              "Note: it has no default_plan, so teams that name no plan have no limits but their own.");
    }
    return DONE;
  }
}
