package dev.tallygate.server.command.books;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.server.command.files.Against;
import dev.tallygate.v1.ReconcileRequest;
import dev.tallygate.v1.ReconciliationGrpc;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tallygate reconcile}. */
@Command(
    name = "reconcile",
    description = {
      "Runs the nightly job now.",
      "Brings Postgres up to date, recounts the ledger, and reports and repairs drift (exit code 3)."
    },
    footer = {
      "%nExample:",
      "  tallygate reconcile --full",
      "  tallygate reconcile --against proxy.csv --team acme --map tokens=llm_tokens"
    })
public final class ReconcileCommand extends ServerCommand {
  @Option(
      names = "--full",
      description = "Recounts and checks all history, not just the new and changed days.")
  private boolean full;

  @Mixin private FormatOption format = new FormatOption();

  @Mixin private Against against = new Against();

  @Override
  protected int run(Remote server) {
    if (against.isGiven()) {
      if (full || format.style != FormatOption.Style.TABLE) {
        throw wrongUsage((full ? "--full" : "--format") + " and --against exclude each other");
      }
      return against.run(server, out(), err());
    }
    return RunSummary.print(
        server.call(
            ReconciliationGrpc.getReconcileMethod(),
            ReconcileRequest.newBuilder().setFull(full).build()),
        format,
        out());
  }
}
