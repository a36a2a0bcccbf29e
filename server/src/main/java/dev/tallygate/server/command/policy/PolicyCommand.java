package dev.tallygate.server.command.policy;

import picocli.CommandLine.Command;

/** Groups the commands that read and change the policy. */
@Command(
    name = "policy",
    description = "Checks, shows and changes the policy.",
    subcommands = {
      CheckCommand.class,
      DiffCommand.class,
      SimulateCommand.class,
      ApplyCommand.class,
      ShowCommand.class,
      ListCommand.class,
      SetCommand.class,
      DeleteCommand.class,
      ApproveCommand.class,
      HistoryCommand.class,
      RollbackCommand.class,
    },
    footer = {
      "%nExample:",
      "  tallygate policy apply presets/saas.yaml",
      "  tallygate policy set teams/acme '{plan: pro}' --merge"
    })
public final class PolicyCommand {}
