package dev.tallygate.server.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tallygate.server.local.Ports;
import dev.tallygate.topics.Appender;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import kafka.cluster.Partition;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.compress.Compression;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.KRaftMetadataCache;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.apache.kafka.server.common.MetadataVersion;
import org.apache.kafka.server.common.RequestLocal;
import org.apache.kafka.server.common.TransactionVersion;
import org.apache.kafka.storage.internals.log.AppendOrigin;
import org.apache.kafka.storage.internals.log.VerificationGuard;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One KRaft broker in this process, on loopback. The only class that uses Kafka's internal API. */
public final class EmbeddedKafka implements Appender, AutoCloseable {
  private static final int NODE_ID = 1;
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private static final short ALL_REPLICAS = -1;
  private static final String FLUSH_AFTER_RECORDS = "log.flush.interval.messages";
  private static final int WRITERS = 8;
  private static final int MAX_WAITING_APPENDS = 4_096;

  private final ControllerServer controller;
  private final BrokerServer broker;
  private final int port;

  /** Let partitions wait for the disk side by side; null if appends do not wait for it. */
  private final @Nullable ExecutorService writers;

  private EmbeddedKafka(Properties settings, int port) {
    this.controller = controller(settings);
    this.broker = new BrokerServer(controller.sharedServer());
    this.port = port;
    this.writers =
        settings.containsKey(FLUSH_AFTER_RECORDS)
            ? new ThreadPoolExecutor(
                WRITERS,
                WRITERS,
                0,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(MAX_WAITING_APPENDS),
                task -> new Thread(task, "log-writer"))
            : null;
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
    EmbeddedKafka kafka = new EmbeddedKafka(settings, port);
    try {
      kafka.controller.startup();
      kafka.broker.startup();
    } catch (RuntimeException e) {
      kafka.close();
      throw new IOException("the embedded Kafka did not start: " + e.getMessage(), e);
    }
    return kafka;
  }

  private static ControllerServer controller(Properties settings) {
    KafkaConfig config = KafkaConfig.fromProps(settings, false);
    var stored =
        KafkaRaftServer.initializeLogDirs(
            config, LoggerFactory.getLogger(KafkaRaftServer.class), "");
    return new ControllerServer(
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
    ControllerServer controller = controller(impatient);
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
      settings.setProperty(FLUSH_AFTER_RECORDS, "1");
    } else {
      settings.setProperty("log.flush.interval.ms", "500");
      settings.setProperty("log.flush.scheduler.interval.ms", "500");
    }
    return settings;
  }

  public String bootstrap() {
    return Ports.LOOPBACK + ":" + port;
  }

  /** Does what the broker does for a produce request, without the four threads on the way to it. */
  @Override
  public CompletableFuture<Long> append(TopicPartition partition, long timestamp, byte[] value) {
    try {
      return CompletableFuture.supplyAsync(
          () -> write(partition, new SimpleRecord(timestamp, value)),
          writers == null ? Runnable::run : writers);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** The leader is the only replica, so what it has written is committed. */
  private long write(TopicPartition partition, SimpleRecord record) {
    Partition leader = broker.replicaManager().getPartitionOrException(partition);
    long offset =
        leader
            .appendRecordsToLeader(
                MemoryRecords.withRecords(Compression.NONE, record),
                AppendOrigin.CLIENT,
                ALL_REPLICAS,
                RequestLocal.noCaching(),
                VerificationGuard.SENTINEL,
                TransactionVersion.TV_UNKNOWN)
            .firstOffset();
    leader.tryCompleteDelayedRequests();
    return offset;
  }

  @Override
  public void close() {
    if (writers != null) {
      writers.shutdown();
    }
    broker.shutdown();
    controller.shutdown();
  }
}
