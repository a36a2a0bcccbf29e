package dev.tallygate.bench.run;

import dev.tallygate.server.Main;
import dev.tallygate.server.embedded.Fsync;
import dev.tallygate.server.local.Connection;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** {@code tallygate serve} with its broker, under three limits that no round reaches. */
public final class Product implements AutoCloseable {
  public static final String KEY = "bench-admin-key-0123456789";
  public static final long MAX = 1_000_000_000_000_000L;

  /** The limit whose usage each round checks. */
  public static final String CHECKED = "month";

  public static final String WITHOUT_RECONCILER = "ingest,enforcer";

  private static final String POLICY =
      """
      default_plan: bench
      plans:
        bench:
          limits:
            month: {metric: llm_tokens, max: MAX, window: month}
            day: {metric: requests, max: MAX, window: day}
            user: {metric: llm_tokens, max: MAX, window: day, per: user}
      """
          .replace("MAX", Long.toString(MAX));

  private final Resources resources = new Resources();
  private final int port = Ports.free();
  private final List<Program> programs = new ArrayList<>();
  private final Path data;
  private final Path home;
  private final KafkaCluster kafka;

  public Product(Run run, Fsync fsync, String roles) throws IOException {
    this(run, fsync, roles, false);
  }

  /** {@code apart} gives the broker a process of its own, as it has in a cluster. */
  public Product(Run run, Fsync fsync, String roles, boolean apart) throws IOException {
    home = run.directory("product-" + port);
    data = home.resolve("data");
    Path policy = Files.writeString(home.resolve("policy.yaml"), POLICY);
    run.own(resources);
    List<String> embedded = List.of("--kafka-port=0", "--postgres-port=0", "--fsync=" + fsync);
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--port=" + port, "--admin-key=" + KEY, "--policy=" + policy, "--roles=" + roles));
    if (apart) {
      Connection infra = start("infra", home.resolve("infra"), embedded);
      flags.addAll(List.of("--kafka=" + infra.kafka(), "--postgres=" + infra.jdbc()));
    } else {
      flags.addAll(embedded);
    }
    kafka = resources.add(connect(start("serve", data, flags)));
  }

  private Connection start(String command, Path directory, List<String> flags) throws IOException {
    String[] arguments =
        Stream.concat(Stream.of(command, "--data=" + directory), flags.stream())
            .toArray(String[]::new);
    Program started = resources.add(Program.java(home, Main.class, arguments));
    programs.add(0, started);
    return ready(started, directory);
  }

  /** Waits for {@code serve} or {@code infra}. */
  public static Connection ready(Program program, Path data) throws IOException {
    Path file = data.resolve(Connection.FILE);
    program.await(() -> Files.exists(file));
    return Connection.read(file);
  }

  public static KafkaCluster connect(Connection connection) {
    return KafkaCluster.connect(Objects.requireNonNull(connection.kafka()), Map.of(), 0);
  }

  public int port() {
    return port;
  }

  /** The node. */
  public Program program() {
    return programs.get(0);
  }

  /** The node, and then its broker if that is apart. */
  public List<Program> programs() {
    return List.copyOf(programs);
  }

  public KafkaCluster kafka() {
    return kafka;
  }

  /** Returns once all that was acknowledged is committed to the ledger. */
  public void awaitFold() {
    new FoldBarrier(kafka).await(Duration.ofMinutes(5));
  }

  /** The size of the files under the data directory whose paths match. */
  public long bytes(String pattern) throws IOException {
    try (Stream<Path> files = Files.walk(data)) {
      return files
          .filter(file -> data.relativize(file).toString().matches(pattern))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  @Override
  public void close() {
    resources.close();
  }
}
