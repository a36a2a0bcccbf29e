package dev.tallygate.server.command.policy;

import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.CreateKeyRequest;
import dev.tallygate.v1.Key;
import dev.tallygate.v1.ListKeysRequest;
import dev.tallygate.v1.ListKeysResponse;
import dev.tallygate.v1.RevokeKeyRequest;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists, makes and revokes keys. */
@Command(
    name = "keys",
    description = "Lists, creates or revokes keys.",
    footer = {
      "%nExample:",
      "  tallygate keys create gateway --role enforcer_client,producer",
      "  tallygate keys create acme-admin --role team_admin --team acme",
      "  tallygate keys revoke key-5f2c0d9a41b7e836"
    })
public final class KeysCommand extends ServerCommand {
  enum Action {
    LIST,
    CREATE,
    REVOKE
  }

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "ACTION",
      description = "list (the default); create, which prints the secret once; or revoke.")
  private Action action = Action.LIST;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "NAME|ID",
      description = "The name of a key to create, or the id of one to revoke.")
  private String subject = "";

  @Option(
      names = "--role",
      paramLabel = "ROLE",
      split = ",",
      description = "Any of producer, enforcer_client, analyst, team_admin and operator.")
  private List<String> roles = new ArrayList<>();

  @Option(
      names = "--team",
      paramLabel = "TEAM",
      description = "Binds the key to one team, or lists only that team's.")
  private String team = "";

  @Option(
      names = "--user",
      paramLabel = "USER",
      description = "Binds the key to one user of that team.")
  private String user = "";

  @Option(
      names = "--priority",
      paramLabel = "PRIORITY",
      description =
          "The highest that its calls may claim: low, normal (the default), high or critical.")
  private String priority = "";

  @Option(names = "--reason", paramLabel = "TEXT", description = "Why, for the history.")
  private String reason = "";

  @Override
  protected int run(Remote server) {
    if (subject.isEmpty() != (action == Action.LIST)
        || (action == Action.CREATE && roles.isEmpty())) {
      throw wrongUsage("expected 'keys list', 'keys create NAME --role ROLE' or 'keys revoke ID'");
    }
    switch (action) {
      case LIST -> list(server);
      case CREATE -> create(server);
      case REVOKE -> {
        server.call(
            AdminGrpc.getRevokeKeyMethod(),
            RevokeKeyRequest.newBuilder().setId(subject).setReason(reason).build());
        out().println("Revoked " + subject + ".");
      }
    }
    return DONE;
  }

  private void create(Remote server) {
    Key key =
        server.call(
            AdminGrpc.getCreateKeyMethod(),
            CreateKeyRequest.newBuilder()
                .setName(subject)
                .addAllRoles(roles)
                .setTeam(team)
                .setUser(user)
                .setPriority(priority)
                .setReason(reason)
                .build());
    err().println("Created " + key.getId() + ". Keep its secret now: it cannot be shown again.");
    out().println(key.getSecret());
  }

  private void list(Remote server) {
    Columns table = new Columns("ID", "NAME", "ROLES", "TEAM", "USER", "PRIORITY", "CREATED");
    String after = "";
    do {
      ListKeysResponse page =
          server.call(
              AdminGrpc.getListKeysMethod(),
              ListKeysRequest.newBuilder().setTeam(team).setAfter(after).build());
      page.getKeysList()
          .forEach(
              key ->
                  table.add(
                      key.getId(),
                      key.getName(),
                      String.join(",", key.getRolesList()),
                      key.getTeam(),
                      key.getUser(),
                      key.getPriority(),
                      Columns.time(key.getCreatedAt())));
      after = page.getNext();
    } while (!after.isEmpty());
    table.print(out());
  }
}
