package dev.tallygate.server.command.books;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.RebuildRequest;
import dev.tallygate.v1.ReconciliationGrpc;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code tallygate rebuild}. */
@Command(
    name = "rebuild",
    description = {
      "Makes the live counters and Postgres again from the ledger.",
      "The usage tables are incomplete until it returns. A dropped database is made again."
    },
    footer = {"%nExample:", "  tallygate rebuild"})
public final class RebuildCommand extends ServerCommand {
  @Mixin private FormatOption format = new FormatOption();

  @Override
  protected int run(Remote server) {
    err().println("Rebuilding from the ledger...");
    return RunSummary.print(
        server.call(ReconciliationGrpc.getRebuildMethod(), RebuildRequest.getDefaultInstance()),
        format,
        out());
  }
}
