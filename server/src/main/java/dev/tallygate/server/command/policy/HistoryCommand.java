package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.GetVersionRequest;
import dev.tallygate.v1.ListVersionsRequest;
import dev.tallygate.v1.PolicyVersion;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists versions of the policy, or shows one. */
@Command(
    name = "history",
    description = "Lists who changed the policy, when and why.",
    footer = {"%nExample:", "  tallygate policy history", "  tallygate policy history 12"})
final class HistoryCommand extends ServerCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "VERSION",
      description = "Shows all that this version changed.")
  private @Nullable Long version;

  @Option(
      names = "--before",
      paramLabel = "VERSION",
      description = "Only earlier versions (default: the latest 100).")
  private long before;

  @Override
  protected int run(Remote server) {
    List<PolicyVersion> versions =
        version == null
            ? server
                .call(
                    AdminGrpc.getListVersionsMethod(),
                    ListVersionsRequest.newBuilder().setBefore(before).build())
                .getVersionsList()
            : List.of(
                server.call(
                    AdminGrpc.getGetVersionMethod(),
                    GetVersionRequest.newBuilder().setVersion(version).build()));
    Columns table = new Columns("VERSION", "TIME", "BY", "REASON", "CHANGE");
    versions.forEach(
        it ->
            table.add(
                Long.toString(it.getVersion()),
                Columns.time(it.getTime()),
                it.getActor(),
                it.getReason(),
                it.getSummary()));
    table.print(out());
    versions.forEach(it -> ChangeOptions.print(it.getDifferencesList(), out()));
    return DONE;
  }
}
