package dev.tallygate.server.command;

import static java.util.Objects.requireNonNull;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.cli.ServingCommand;
import dev.tallygate.server.demo.Demo;
import dev.tallygate.server.local.Connection;
import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.LocalServers;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import dev.tallygate.server.node.Node;
import dev.tallygate.server.node.NodeOptions;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code tallygate demo}. */
@Command(
    name = "demo",
    description =
        "Starts everything in a scratch directory, with a month of generated history and live traffic.",
    footer = {"%nExamples:", "  tallygate demo", "  tallygate demo --exit"})
public final class DemoCommand extends ServingCommand {
  private static final int USUAL_PORT = 7070;

  @Option(
      names = "--exit",
      description = "Stop after showing the decisions and the usage_daily rows.")
  private boolean exit;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "For the console and the API (default: 7070, or a free one if that is taken).")
  private @Nullable Integer port;

  @Override
  protected void serve(Resources resources) throws Exception {
    quietLog(resources);
    Path scratch = Files.createTempDirectory("tallygate-demo");
    resources.add(() -> DataDirectory.deleteTree(scratch));
    Path policy = Files.writeString(scratch.resolve("policy.yaml"), Demo.policy(Instant.now()));
    err().println("Starting Kafka, Postgres and a node in " + scratch);
    Node node =
        resources.add(
            Node.start(
                NodeOptions.parse(
                    "--data",
                    scratch.toString(),
                    "--policy",
                    policy.toString(),
                    "--fsync",
                    "1s",
                    "--port",
                    Integer.toString(port != null ? port : Ports.preferably(USUAL_PORT)),
                    "--kafka-port",
                    "0",
                    "--postgres-port",
                    "0")));
    Connection connection = node.connection();
    Remote remote =
        resources.add(
            new Remote(
                URI.create(requireNonNull(connection.url())),
                requireNonNull(connection.adminKey()),
                null));
    Demo demo = new Demo(connection, remote, out());
    demo.loadHistory(Instant.now());
    demo.showDecisions();
    demo.showDailyRows();
    if (!exit) {
      resources.add(new LocalServers(environment()).announce(node.connectionFile()));
      resources.add(demo.goLive());
      demo.reconcile();
      new CountDownLatch(1).await();
    }
  }

  /** The demo's alerts belong in the console; in the terminal they would bury what it prints. */
  private void quietLog(Resources resources) {
    if (!environment().containsKey("TALLYGATE_LOG")
        && LoggerFactory.getLogger("dev.tallygate") instanceof Logger log) {
      Level usual = log.getLevel();
      log.setLevel(Level.ERROR);
      resources.add(() -> log.setLevel(usual));
    }
  }
}
