package dev.tallygate.server.node;

import com.linecorp.armeria.server.ServerBuilder;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.server.auth.Authenticator;
import dev.tallygate.server.auth.Tokens;
import dev.tallygate.server.embedded.Infrastructure;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.Gateway;
import dev.tallygate.server.gateway.Readiness;
import dev.tallygate.server.local.Connection;
import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.KafkaCluster;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running node. */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);
  private static final long POLL_MILLIS = 50;
  private static final long POLLS_BETWEEN_NOTES = 400;

  private final Wiring wiring;
  private final Connection connection;

  private Node(Wiring wiring, Connection connection) {
    this.wiring = wiring;
    this.connection = connection;
  }

  /** Returns once the node is ready and has written its connection file. */
  public static Node start(NodeOptions options) throws Exception {
    Resources resources = new Resources();
    try {
      return start(options, resources);
    } catch (Exception | Error e) {
      resources.close();
      throw e;
    }
  }

  private static Node start(NodeOptions options, Resources resources) throws Exception {
    Map<String, String> kafkaSettings = KafkaPart.settings(options.kafkaConfig);
    Optional<Tokens> tokens = Tokens.open(options.tokens, Clock.systemUTC()).map(resources::add);
    options.check();
    DataDirectory data = resources.add(DataDirectory.open(options.embedded.data()));
    Addresses addresses = Addresses.of(options);
    Consumer<ServerBuilder> listener = options.tls.listener(addresses.listening());
    String adminKey = options.adminKey != null ? options.adminKey : data.secret("admin.key");
    Infrastructure infrastructure =
        Infrastructure.start(
            options.embedded,
            data,
            options.kafka,
            options.postgres,
            options.port == NodeOptions.USUAL_PORT,
            resources);
    KafkaCluster kafka =
        resources.add(KafkaPart.connect(infrastructure.kafka(), kafkaSettings, options.partitions));

    Wiring wiring =
        new Wiring(
            options,
            data,
            infrastructure,
            kafka,
            addresses.advertised(),
            resources.add(new Peers(options.tls)),
            Clock.systemUTC(),
            new Api(),
            new Authenticator(),
            new Readiness(),
            new PrometheusMeterRegistry(PrometheusConfig.DEFAULT),
            new ArrayList<>(),
            resources);
    wiring.authenticator().add(adminKey, Caller.operator("admin"));
    tokens.ifPresent(wiring.authenticator()::add);
    Parts.install(wiring);
    resources.add(
        Gateway.start(
            wiring.api(), wiring.authenticator(), wiring.readiness(), wiring.metrics(), listener));
    wiring.onceListening().forEach(Runnable::run);
    resources.add(() -> wiring.readiness().require("nothing: the node is stopping", () -> false));
    waitUntilReady(wiring.readiness());
    Connection connection =
        new Connection(
            addresses.url(),
            adminKey,
            infrastructure.kafka(),
            options.schemaRegistry != null ? options.schemaRegistry : addresses.url() + "/registry",
            infrastructure.jdbc(),
            infrastructure.analystUrl());
    connection.write(data.connectionFile());
    return new Node(wiring, connection);
  }

  private static void waitUntilReady(Readiness readiness) throws InterruptedException {
    for (long polls = 1; !readiness.awaited().isEmpty(); polls++) {
      if (polls % POLLS_BETWEEN_NOTES == 0) {
        LOG.info("Still waiting for {}", String.join(", ", readiness.awaited()));
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  public Connection connection() {
    return connection;
  }

  public Path connectionFile() {
    return wiring.data().connectionFile();
  }

  public Api api() {
    return wiring.api();
  }

  @Override
  public void close() {
    wiring.resources().close();
  }
}
