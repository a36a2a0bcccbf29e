package dev.tallygate.server.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.server.embedded.EmbeddedPostgres;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.LedgerScan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Three nodes, a broker and Postgres, each a process of its own on loopback. */
final class Cluster implements AutoCloseable {
  static final String KEY = "fault-suite-admin-key-0123456789";

  private final Path home;
  private final Path logs;
  private final Resources resources = new Resources();
  private final List<ServerProcess> nodes = new ArrayList<>();
  private final int postgresPort = Ports.free();
  private DataDirectory postgresData;
  private EmbeddedPostgres postgres;
  private ServerProcess broker;
  private String bootstrap;

  /** Leaves the processes' logs in {@code target/faults/NAME} when it is closed. */
  Cluster(Path home, String name) throws IOException {
    this.home = home;
    this.logs = Files.createDirectories(Path.of("target", "faults", name));
  }

  void start(String policy) throws IOException {
    // The Postgres of infra would restart with the broker, so the nodes use another.
    broker = resources.add(ServerProcess.infra(home.resolve("broker")));
    bootstrap = broker.endpoint().connection().kafka();
    postgresData = resources.add(DataDirectory.open(home.resolve("postgres")));
    resources.add(this::stopPostgres);
    startPostgres();
    Path file = Files.writeString(home.resolve("policy.yaml"), policy);
    for (int i = 0; i < 3; i++) {
      nodes.add(
          resources
              .add(
                  new ServerProcess(
                      home.resolve("node-" + i),
                      "serve",
                      "--port",
                      "" + Ports.free(),
                      "--kafka",
                      bootstrap,
                      "--postgres",
                      postgres.jdbc(),
                      "--admin-key",
                      KEY,
                      "--policy",
                      file.toString()))
              .launch());
    }
    for (ServerProcess node : nodes) {
      node.awaitReady();
    }
  }

  List<ServerProcess> nodes() {
    return nodes;
  }

  List<String> urls() {
    return nodes.stream().map(node -> node.endpoint().url()).toList();
  }

  ServerProcess broker() {
    return broker;
  }

  String bootstrap() {
    return bootstrap;
  }

  Endpoint any() {
    return nodes.get(0).endpoint();
  }

  /** A node that decides for some teams now, since harming another would show little. */
  ServerProcess anOwner(Random random) {
    List<ServerProcess> owners =
        await()
            .atMost(Load.PATIENCE)
            .pollInterval(Duration.ofMillis(500))
            .until(
                () ->
                    nodes.stream()
                        .filter(node -> metric(node, "tallygate_partitions_owned") > 0)
                        .toList(),
                found -> !found.isEmpty());
    return owners.get(random.nextInt(owners.size()));
  }

  /** The sum of the node's series that start as this expression does. */
  static double metric(ServerProcess node, String series) {
    Pattern start = Pattern.compile(series);
    return node.endpoint()
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> start.matcher(line).lookingAt())
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  void startPostgres() throws IOException {
    postgres = EmbeddedPostgres.start(postgresData, postgresPort);
  }

  void stopPostgres() throws IOException {
    if (postgres != null) {
      postgres.close();
      postgres = null;
    }
  }

  /** Hands over every entry of the ledger, once all that was acknowledged is in it. */
  void readLedger(Consumer<LedgerEntry> reader) {

    try (KafkaCluster kafka = KafkaCluster.connect(bootstrap, Map.of(), 0);
        LedgerScan ledger = new LedgerScan(kafka)) {
      new FoldBarrier(kafka).await(Load.PATIENCE);
      for (int partition : ledger.partitionsOf("")) {
        AtomicLong sequence = new AtomicLong();
        ledger.read(
            ledger.since(partition, 0),
            entry -> {
              assertThat(entry.sequence())
                  .as("sequence in partition %d", partition)
                  .isEqualTo(sequence.incrementAndGet());
              reader.accept(entry);
              return true;
            });
      }
    }
  }

  /** Prints a line of the run's report, and adds it to {@code report.txt}. */
  void report(String format, Object... values) throws IOException {
    String line =
        LocalTime.now(ZoneOffset.UTC)
                .truncatedTo(ChronoUnit.SECONDS)
                .format(DateTimeFormatter.ISO_LOCAL_TIME)
            + " "
            + String.format(Locale.ROOT, format, values)
            + "\n";
    System.out.print(line);
    Files.writeString(
        logs.resolve("report.txt"), line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  @Override
  public void close() throws IOException {
    resources.close();
    for (int i = 0; i < nodes.size(); i++) {
      Files.writeString(logs.resolve("node-" + i + ".log"), nodes.get(i).log());
    }
    if (broker != null) {
      Files.writeString(logs.resolve("broker.log"), broker.log());
    }
  }
}
