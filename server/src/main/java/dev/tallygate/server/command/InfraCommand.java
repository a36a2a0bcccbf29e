package dev.tallygate.server.command;

import dev.tallygate.server.cli.ServingCommand;
import dev.tallygate.server.embedded.EmbeddedOptions;
import dev.tallygate.server.embedded.Infrastructure;
import dev.tallygate.server.local.Connection;
import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Resources;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code tallygate infra}. */
@Command(
    name = "infra",
    description =
        "Runs only the embedded Kafka and Postgres, for trying several nodes on one machine.",
    footer = {
      "%nExample:",
      "  tallygate infra --data ./infra --kafka-port 9092 --postgres-port 5433"
    })
public final class InfraCommand extends ServingCommand {
  @Mixin private EmbeddedOptions options;

  @Override
  protected void serve(Resources resources) throws Exception {
    DataDirectory data = resources.add(DataDirectory.open(options.data()));
    Infrastructure running = Infrastructure.start(options, data, null, null, true, resources);
    new Connection(null, null, running.kafka(), null, running.jdbc(), running.analystUrl())
        .write(data.connectionFile());
    err()
        .println(
            "Kafka is ready at "
                + running.kafka()
                + ". The Postgres logins are in "
                + data.connectionFile());
    new CountDownLatch(1).await();
  }
}
