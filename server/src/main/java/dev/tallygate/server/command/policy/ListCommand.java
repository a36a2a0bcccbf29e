package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.Adjustment;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.ListAdjustmentsRequest;
import dev.tallygate.v1.ListAdjustmentsResponse;
import dev.tallygate.v1.PolicyItems;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Lists the items of one kind. */
@Command(
    name = "list",
    description = "Lists teams, users, plans, adjustments and other parts of the policy.",
    footer = {
      "%nExample:",
      "  tallygate policy list teams",
      "  tallygate policy list teams/acme/users"
    })
final class ListCommand extends ServerCommand {
  private static final int PAGE = 1_000;

  @Parameters(
      paramLabel = "PATH",
      description =
          "teams, teams/TEAM/users, plans, metrics, meters, settings, maintenance, signals or adjustments.")
  private String path = "";

  @Override
  protected int run(Remote server) {
    (path.equals("adjustments") ? adjustments(server) : items(server)).print(out());
    return DONE;
  }

  private Columns items(Remote server) {
    Columns table = new Columns("NAME", "VALUE");
    String after = "";
    do {
      PolicyItems page =
          PathCall.of("GET", path, PolicyItems.class, cause -> wrongUsage(cause + ", adjustments"))
              .with("after", after)
              .with("page_size", Integer.toString(PAGE))
              .send(server, PolicyItems.class);
      page.getItemsList().forEach(item -> table.add(item.getName(), item.getValue()));
      after = page.getNext();
    } while (!after.isEmpty());
    return table;
  }

  private static Columns adjustments(Remote server) {
    Columns table =
        new Columns("ID", "KIND", "STATE", "TEAM", "WHERE", "FACTOR", "UNTIL", "REASON");
    String after = "";
    do {
      ListAdjustmentsResponse page =
          server.call(
              AdminGrpc.getListAdjustmentsMethod(),
              ListAdjustmentsRequest.newBuilder().setAfter(after).setPageSize(PAGE).build());
      for (Adjustment it : page.getAdjustmentsList()) {
        table.add(
            it.getId(),
            it.getKind(),
            it.getPending() ? "pending" : it.getActive() ? "active" : "scheduled",
            it.getTeam().isEmpty() ? "(all)" : it.getTeam(),
            it.getWhereCount() == 0 ? "" : it.getWhereMap().toString(),
            it.getFactor(),
            it.hasUntil() ? Columns.time(it.getUntil()) : "lifted",
            it.getReason());
      }
      after = page.getNext();
    } while (!after.isEmpty());
    return table;
  }
}
