package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.LocalCommand;
import dev.tallygate.v1.PolicyChange;
import dev.tallygate.v1.PolicyDifference;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags of every command that changes the policy, and its report. */
final class ChangeOptions {
  @Option(names = "--reason", paramLabel = "TEXT", description = "Why, for the history.")
  String reason = "";

  @Option(names = "--dry-run", description = "Shows the differences and changes nothing.")
  boolean dryRun;

  int report(PolicyChange change, PrintWriter out) {
    return report(change, dryRun, out);
  }

  static int report(PolicyChange change, boolean dryRun, PrintWriter out) {
    print(change.getDifferencesList(), out);
    String items = change.getChanged() + (change.getChanged() == 1 ? " item" : " items");
    if (change.getChanged() == 0) {
      out.println("No differences from version " + change.getVersion() + ".");
    } else {
      out.println(
          dryRun
              ? items + " would change."
              : items + " changed; version " + change.getVersion() + " is in force.");
    }
    return LocalCommand.DONE;
  }

  static void print(List<PolicyDifference> differences, PrintWriter out) {
    for (PolicyDifference it : differences) {
      boolean both = !it.getBefore().isEmpty() && !it.getAfter().isEmpty();
      out.println(
          Columns.printable(
              (both ? "~ " : it.getAfter().isEmpty() ? "- " : "+ ")
                  + it.getPath()
                  + ": "
                  + it.getBefore()
                  + (both ? " -> " : "")
                  + it.getAfter()));
    }
  }
}
