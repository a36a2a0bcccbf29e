package dev.tallygate.server.embedded;

import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Where a node's Kafka and Postgres are.
 *
 * @param analystUrl known only for the embedded Postgres
 */
public record Infrastructure(String kafka, String jdbc, @Nullable String analystUrl) {
  private static final int USUAL_KAFKA_PORT = 9092;
  private static final int USUAL_POSTGRES_PORT = 5433;

  /**
   * Embeds whichever of the two is not given, both at once, and leaves them in {@code resources}.
   *
   * @param usualPorts whether to try the usual ports; servers started side by side would race for
   *     them
   */
  public static Infrastructure start(
      EmbeddedOptions options,
      DataDirectory data,
      @Nullable String kafka,
      @Nullable String jdbc,
      boolean usualPorts,
      Resources resources)
      throws IOException {
    EmbeddedPostgres.stopLeftover(data);
    int kafkaPort =
        kafka != null
            ? 0
            : port(data, "kafka", options.kafkaPort, usualPorts ? USUAL_KAFKA_PORT : 0);
    int postgresPort =
        jdbc != null
            ? 0
            : port(data, "postgres", options.postgresPort, usualPorts ? USUAL_POSTGRES_PORT : 0);
    if (kafkaPort != 0 && kafkaPort == postgresPort) {
      throw new IOException("--kafka-port and --postgres-port are both " + kafkaPort);
    }
    CompletableFuture<String> broker =
        inBackground(
            () ->
                kafka != null
                    ? kafka
                    : resources
                        .add(EmbeddedKafka.start(data.resolve("kafka"), kafkaPort, options.fsync))
                        .bootstrap());
    CompletableFuture<Optional<EmbeddedPostgres>> database =
        inBackground(
            () ->
                jdbc != null
                    ? Optional.empty()
                    : Optional.of(resources.add(EmbeddedPostgres.start(data, postgresPort))));
    try {
      // Waits for both even if one fails or the thread is interrupted: neither may be left behind.
      CompletableFuture.allOf(broker, database).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    }
    if (jdbc != null) {
      return new Infrastructure(broker.join(), jdbc, null);
    }
    EmbeddedPostgres postgres = database.join().orElseThrow();
    return new Infrastructure(broker.join(), postgres.jdbc(), postgres.analystUrl());
  }

  private static int port(DataDirectory data, String name, @Nullable Integer asked, int usual)
      throws IOException {
    int port =
        asked != null
            ? Ports.require("--" + name + "-port", Ports.LOOPBACK, asked)
            : Ports.preferably(data.recall(name + ".port").map(Integer::parseInt).orElse(usual));
    data.remember(name + ".port", Integer.toString(port));
    return port;
  }

  private static <T> CompletableFuture<T> inBackground(Callable<T> work) {
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return work.call();
          } catch (Exception e) {
            throw new CompletionException(e);
          }
        },
        task -> new Thread(task, "embedded-start").start());
  }

  @Override
  public String toString() {
    return "Infrastructure[kafka=" + kafka + "]";
  }
}
