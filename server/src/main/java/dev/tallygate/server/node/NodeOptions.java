package dev.tallygate.server.node;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.auth.TlsOptions;
import dev.tallygate.server.auth.TokenOptions;
import dev.tallygate.server.embedded.EmbeddedOptions;
import dev.tallygate.server.local.Ports;
import java.nio.file.Path;
import java.time.LocalTime;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code serve}. */
public final class NodeOptions {
  static final int USUAL_PORT = 7070;

  @Mixin EmbeddedOptions embedded = new EmbeddedOptions();

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "For HTTP and gRPC (default: 7070; 0: a free one).")
  int port = USUAL_PORT;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "The address to listen on (default: 127.0.0.1).")
  String host = Ports.LOOPBACK;

  @Option(
      names = "--advertise",
      paramLabel = "HOST[:PORT]",
      description = "Where other nodes reach this one (default: its host and port).")
  @Nullable String advertise;

  @Option(
      names = "--policy",
      paramLabel = "FILE",
      description = "A policy to apply, unless it is unchanged since the last start.")
  @Nullable Path policy;

  @Option(
      names = "--admin-key",
      paramLabel = "KEY",
      description = "The operator's key (default: generated, and kept under --data).")
  @Nullable String adminKey;

  @Option(
      names = "--kafka",
      paramLabel = "BOOTSTRAP",
      description = "An external Kafka (default: embedded).")
  @Nullable String kafka;

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Properties for every Kafka client, such as SASL and TLS.")
  @Nullable Path kafkaConfig;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description =
          "For new topics; fixed ever after (default: 4, or 12 with three brokers or more).")
  int partitions;

  @Option(
      names = "--postgres",
      paramLabel = "JDBC_URL",
      description = "An external Postgres (default: embedded).")
  @Nullable String postgres;

  @Option(
      names = "--schema-registry",
      paramLabel = "URL",
      description = "An external schema registry (default: the node's own).")
  @Nullable String schemaRegistry;

  @Option(
      names = "--roles",
      paramLabel = "ROLE",
      split = ",",
      description = "Any of ingest, enforcer and reconciler (default: all).")
  Set<NodeRole> roles = EnumSet.allOf(NodeRole.class);

  @Option(
      names = "--reconcile-at",
      paramLabel = "HH:MM",
      description = "When the nightly run starts, in UTC (default: 02:00).")
  LocalTime reconcileAt = LocalTime.of(2, 0);

  @Mixin TlsOptions tls = new TlsOptions();

  @Mixin TokenOptions tokens = new TokenOptions();

  /** Refuses what would otherwise fail late, or with a secret in the message. */
  void check() {
    if (adminKey != null && !adminKey.matches("[!-~]+")) {
      throw Refusal.invalid(
          "invalid_flags", "--admin-key: expected printable ASCII without spaces");
    }
    if (postgres != null && !postgres.startsWith("jdbc:postgresql:")) {
      throw Refusal.invalid(
          "invalid_flags",
          "--postgres: expected jdbc:postgresql://HOST:PORT/DATABASE?user=USER&password=PASSWORD");
    }
    if (partitions < 0) {
      throw Refusal.invalid(
          "invalid_flags", "--partitions: expected a positive number, not " + partitions);
    }
  }

  /** Reads flags as {@code serve} does, without the environment. */
  public static NodeOptions parse(String... flags) {
    NodeOptions options = new NodeOptions();
    new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(flags);
    return options;
  }
}
