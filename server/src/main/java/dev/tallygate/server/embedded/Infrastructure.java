package dev.tallygate.server.embedded;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.Appender;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Where a node's Kafka and Postgres are.
 *
 * @param embeddedKafka null unless the broker is in this process
 * @param analystUrl null where Tallygate may not make that login
 */
public record Infrastructure(
    String kafka, @Nullable Appender embeddedKafka, String jdbc, @Nullable String analystUrl) {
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
    CompletableFuture<Optional<EmbeddedKafka>> broker =
        inBackground(
            () ->
                kafka != null
                    ? Optional.empty()
                    : Optional.of(
                        resources.add(
                            EmbeddedKafka.start(data.resolve("kafka"), kafkaPort, options.fsync))));
    CompletableFuture<String> owner =
        inBackground(
            () ->
                jdbc != null
                    ? jdbc
                    : resources.add(EmbeddedPostgres.start(data, postgresPort)).jdbc());
    CompletableFuture<Optional<String>> analyst = owner.thenApply(Infrastructure::migrate);
    try {
      // Waits for both even if one fails or the thread is interrupted: neither may be left behind.
      CompletableFuture.allOf(broker, analyst).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof IOException cause
          ? cause
          : new IOException(requireNonNullElse(e.getCause(), e).getMessage(), e);
    }
    Optional<EmbeddedKafka> embedded = broker.join();
    return new Infrastructure(
        embedded.map(EmbeddedKafka::bootstrap).orElseGet(() -> requireNonNull(kafka)),
        embedded.orElse(null),
        owner.join(),
        analyst.join().orElse(null));
  }

  /** Returns the analyst's URL. Decisions need no Postgres, so a node starts while it is away. */
  private static Optional<String> migrate(String jdbc) {
    try (Database database = Database.open(jdbc)) {
      try {
        database.migrate();
      } catch (Refusal e) {
        LoggerFactory.getLogger(Infrastructure.class)
            .warn("{} History waits until that is mended.", e.getMessage());
      }
      return database.analystUrl();
    }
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
