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
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** One KRaft broker in this process, on loopback. The only class that uses Kafka's internal API. */
public final class EmbeddedKafka implements AutoCloseable {
  private static final int NODE_ID = 1;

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
    // After a kill, the broker cannot register again until its former session has run out.
    if (Files.exists(directory) && !Files.exists(directory.resolve(".kafka_cleanshutdown"))) {
      settings.setProperty("broker.session.timeout.ms", "5000");
    }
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
