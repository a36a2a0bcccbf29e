package dev.tallygate.server.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServerCommand;
import dev.tallygate.server.json.ProtoJsonWriter;
import dev.tallygate.v1.DiscardRejectedRequest;
import dev.tallygate.v1.DiscardRejectedResponse;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.ListRejectedRequest;
import dev.tallygate.v1.ListRejectedResponse;
import dev.tallygate.v1.RejectedInput;
import dev.tallygate.v1.ReplayRejectedRequest;
import dev.tallygate.v1.ReplayRejectedResponse;
import java.io.PrintWriter;
import java.time.Instant;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists, replays and discards rejected input. */
@Command(
    name = "rejected",
    description = "Lists, replays or discards input that could not be counted.",
    footer = {
      "%nExample:",
      "  tallygate rejected --team acme",
      "  tallygate rejected replay --code unknown_metric"
    })
public final class RejectedCommand extends ServerCommand {
  private static final int PAGE = 1000;

  enum Action {
    LIST,
    REPLAY,
    DISCARD
  }

  enum Output {
    TABLE,
    JSON
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "ACTION",
      description =
          "list (the default); replay, to count what now passes; or discard, to remove it for good.")
  private Action action = Action.LIST;

  @Option(names = "--team", paramLabel = "TEAM", description = "Only input that names this team.")
  private String team = "";

  @Option(
      names = "--code",
      paramLabel = "CODE",
      description = "Only input that was rejected with this code.")
  private String code = "";

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "Only the entry with this id, as listed.")
  private String id = "";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "table, or json: an object a line, with the payload in Base64.")
  private Output format = Output.TABLE;

  private long printed;

  @Override
  protected int run(Remote server) {
    return switch (action) {
      case LIST -> list(server);
      case REPLAY -> replay(server);
      case DISCARD -> discard(server);
    };
  }

  private int list(Remote server) {
    String token = "";
    do {
      ListRejectedResponse page =
          server.call(
              IngestGrpc.getListRejectedMethod(),
              ListRejectedRequest.newBuilder()
                  .setTeam(team)
                  .setCode(code)
                  .setId(id)
                  .setPageSize(PAGE)
                  .setPageToken(token)
                  .build());
      page.getRejectedList().forEach(this::print);
      token = page.getNextPageToken();
    } while (!token.isEmpty() && !out().checkError());
    err()
        .println(
            printed == 0
                ? "No rejected input."
                : printed + " rejected. Mend the cause, then run 'tallygate rejected replay'.");
    return DONE;
  }

  private int replay(Remote server) {
    long counted = 0;
    long duplicate = 0;
    String token = "";
    do {
      ReplayRejectedResponse page =
          server.call(
              IngestGrpc.getReplayRejectedMethod(),
              ReplayRejectedRequest.newBuilder()
                  .setTeam(team)
                  .setCode(code)
                  .setId(id)
                  .setPageToken(token)
                  .build());
      page.getRejectedList().forEach(this::print);
      counted += page.getCounted();
      duplicate += page.getDuplicate();
      token = page.getNextPageToken();
    } while (!token.isEmpty());
    summary()
        .println(counted + " counted, " + duplicate + " duplicate, " + printed + " still rejected");
    return printed == 0 ? DONE : FINDINGS;
  }

  private int discard(Remote server) {
    if ((team + code + id).isEmpty()) {
      throw wrongUsage("discard needs --team, --code or --id, to say what to remove");
    }
    long discarded = 0;
    String token = "";
    do {
      DiscardRejectedResponse page =
          server.call(
              IngestGrpc.getDiscardRejectedMethod(),
              DiscardRejectedRequest.newBuilder()
                  .setTeam(team)
                  .setCode(code)
                  .setId(id)
                  .setPageToken(token)
                  .build());
      discarded += page.getDiscarded();
      token = page.getNextPageToken();
    } while (!token.isEmpty());
    summary().println(discarded + " discarded");
    return DONE;
  }

  private PrintWriter summary() {
    return format == Output.JSON ? err() : out();
  }

  private void print(RejectedInput entry) {
    printed++;
    if (format == Output.JSON) {
      out().println(new String(ProtoJsonWriter.write(entry), UTF_8).strip());
      return;
    }
    String line =
        String.join(
            "  ",
            entry.getId(),
            Instant.ofEpochSecond(entry.getArrivedAt().getSeconds()).toString(),
            Refusal.quote(entry.getTeam()),
            entry.getCode(),
            entry.getMessage(),
            "[" + entry.getPlace() + "]");
    out().println(line.replaceAll("\\p{Cc}", "?"));
  }
}
