package dev.tallygate.server.command;

import dev.tallygate.server.cli.ServingCommand;
import dev.tallygate.server.local.LocalServers;
import dev.tallygate.server.local.Resources;
import dev.tallygate.server.node.Node;
import dev.tallygate.server.node.NodeOptions;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code tallygate serve}. */
@Command(
    name = "serve",
    description = "Runs a node, with embedded Kafka and Postgres unless external ones are named.",
    footer = {
      "%nExamples:",
      "  tallygate serve --data ./data --policy policy.yaml",
      "  tallygate serve --kafka 127.0.0.1:9092 --postgres 'jdbc:postgresql://127.0.0.1/tallygate?user=me'"
    })
public final class ServeCommand extends ServingCommand {
  @Mixin private NodeOptions options;

  @Override
  protected void serve(Resources resources) throws Exception {
    Node node = resources.add(Node.start(options));
    resources.add(new LocalServers(environment()).announce(node.connectionFile()));
    err()
        .println(
            "Tallygate is ready at "
                + node.connection().url()
                + ". The admin key and the logins are in "
                + node.connectionFile());
    new CountDownLatch(1).await();
  }
}
