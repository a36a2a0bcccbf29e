package dev.tallygate.server.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.KRaftMetadataCache;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.apache.kafka.server.common.MetadataVersion;
import org.slf4j.LoggerFactory;

/** One KRaft broker in this process, on loopback. The only class that uses Kafka's internal API. */
public final class EmbeddedKafka implements AutoCloseable {
  private static final int NODE_ID = 1;
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedKafka(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /** Starts a broker on what the directory holds, formatting it if it is new. */
  public static EmbeddedKafka start(Path directory, int port, Fsync fsync) throws IOException {
    return start(directory, port, settings(directory, port, fsync));
  }

  static EmbeddedKafka start(Path directory, int port, Properties settings) throws IOException {
    if (directory.toString().contains(",")) {
      throw new IOException(
          "--data: Kafka cannot keep its log under a path with a comma: " + directory);
    }
    if (!Files.exists(directory.resolve("meta.properties"))) {
      format(directory);
    } else if (!Files.exists(directory.resolve(".kafka_cleanshutdown"))) {
      fenceFormerSelf(settings);
    }
    KafkaRaftServer server =
        new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
    try {
      server.startup();
    } catch (RuntimeException e) {
      server.shutdown();
      throw new IOException("the embedded Kafka did not start: " + e.getMessage(), e);
    }
    return new EmbeddedKafka(server, port);
  }

  /**
   * After a kill, runs the controller alone until it has given the former broker up. A broker that
   * started sooner would resume a half-finished commit as the leader that it was. On losing its
   * partitions it would then take them for deleted and skip their markers, and readers of committed
   * records would wait behind that transaction for ever.
   */
  private static void fenceFormerSelf(Properties settings) throws IOException {
    Properties impatient = new Properties();
    impatient.putAll(settings);
    impatient.setProperty("broker.session.timeout.ms", "800");
    KafkaConfig config = KafkaConfig.fromProps(impatient, false);
    var stored =
        KafkaRaftServer.initializeLogDirs(
            config, LoggerFactory.getLogger(KafkaRaftServer.class), "");
    ControllerServer controller =
        new ControllerServer(
            new SharedServer(
                config,
                stored._1(),
                Time.SYSTEM,
                new Metrics(),
                CompletableFuture.completedFuture(
                    QuorumConfig.parseVoterConnections(config.quorumConfig().voters())),
                List.of(),
                new StandardFaultHandlerFactory(),
                ServerSocketFactory.INSTANCE),
            KafkaRaftServer.configSchema(),
            stored._2());
    try {
      controller.startup();
      // The cache is empty until it has caught up with the log.
      KRaftMetadataCache brokers = controller.metadataCache();
      long deadline = System.nanoTime() + PATIENCE.toNanos();
      while (brokers.currentImage().isEmpty() || brokers.hasAliveBroker(NODE_ID)) {
        if (System.nanoTime() - deadline > 0) {
          throw new IOException(
              "the embedded Kafka did not recover from its last stop; start it again");
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
      }
    } catch (RuntimeException e) {
      throw new IOException("the embedded Kafka did not start: " + e.getMessage(), e);
    } finally {
      controller.shutdown();
    }
  }

  private static void format(Path directory) throws IOException {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(NODE_ID)
          .setClusterId(Uuid.randomUuid().toString())
          .addDirectory(directory.toString())
          .setMetadataLogDirectory(directory.toString())
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
          .run();
    } catch (Exception e) {
      throw new IOException("cannot prepare " + directory + " for Kafka: " + e.getMessage(), e);
    }
  }

  static Properties settings(Path directory, int port, Fsync fsync) throws IOException {
    String broker = "PLAINTEXT://" + Ports.LOOPBACK + ":" + port;
    String controller = Ports.LOOPBACK + ":" + Ports.free();
    Properties settings = new Properties();
    try (InputStream fixed =
        requireNonNull(EmbeddedKafka.class.getResourceAsStream("broker.properties"))) {
      settings.load(fixed);
    }
    settings.setProperty("node.id", Integer.toString(NODE_ID));
    settings.setProperty("log.dirs", directory.toString());
    settings.setProperty("listeners", broker + ",CONTROLLER://" + controller);
    settings.setProperty("advertised.listeners", broker);
    settings.setProperty("controller.quorum.voters", NODE_ID + "@" + controller);

    // With one copy of the data, only the disk can make an acknowledgement outlast a power cut.
    if (fsync == Fsync.ALWAYS) {
      settings.setProperty("log.flush.interval.messages", "1");
    } else {
      settings.setProperty("log.flush.interval.ms", "500");
      settings.setProperty("log.flush.scheduler.interval.ms", "500");
    }
    return settings;
  }

  public String bootstrap() {
    return Ports.LOOPBACK + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }
}
