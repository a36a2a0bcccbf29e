package dev.tallygate.server.embedded;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that {@code serve} and {@code infra} share. */
public final class EmbeddedOptions {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Where everything is kept (default: ./data).")
  Path data = Path.of("data");

  @Option(
      names = "--kafka-port",
      paramLabel = "PORT",
      description = "The embedded Kafka's port (default: the last one used, 9092, or a free one).")
  @Nullable Integer kafkaPort;

  @Option(
      names = "--postgres-port",
      paramLabel = "PORT",
      description =
          "The embedded Postgres's port (default: the last one used, 5433, or a free one).")
  @Nullable Integer postgresPort;

  @Option(
      names = "--fsync",
      paramLabel = "WHEN",
      description = "When the embedded Kafka forces its log to disk: always (default) or 1s.")
  Fsync fsync = Fsync.ALWAYS;

  public Path data() {
    return data;
  }
}
