package dev.tallygate.topics;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A Kafka cluster whose topics exist and are safe to use, and the source of its clients. */
public final class KafkaCluster implements AutoCloseable {
  private final Map<String, Object> config;
  private final Admin admin;
  private final Layout layout;

  private KafkaCluster(Map<String, Object> config, Admin admin, Layout layout) {
    this.config = Map.copyOf(config);
    this.admin = admin;
    this.layout = layout;
  }

  /**
   * Creates the missing topics and checks the others.
   *
   * @param extra further client settings, such as those for TLS and SASL
   * @param partitions 0 for as many as the topics have, or a number to suit a new cluster
   * @throws IllegalStateException with the remedy, if the cluster is out of reach or unsafe
   */
  public static KafkaCluster connect(String bootstrap, Map<String, String> extra, int partitions) {
    Map<String, Object> config = new HashMap<>();
    config.put("enable.metrics.push", "false");
    config.putAll(extra);
    config.put(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
    Admin admin = null;
    try {
      admin = Admin.create(config);
      KafkaCluster cluster = new KafkaCluster(config, admin, Layout.establish(admin, partitions));
      admin = null;
      return cluster;
    } catch (ExecutionException | KafkaException e) {
      throw new IllegalStateException(
          "Kafka at "
              + bootstrap
              + " cannot be used: "
              + requireNonNullElse(e.getCause(), e).getMessage()
              + " (check --kafka and --kafka-config)",
          e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Stopped while connecting to Kafka at " + bootstrap, e);
    } finally {
      if (admin != null) {
        admin.close(Duration.ZERO);
      }
    }
  }

  /** Shared, and closed with the cluster. */
  public Admin admin() {
    return admin;
  }

  /** Of every topic that is partitioned by team. */
  public int partitions() {
    return layout.partitions();
  }

  public short replication() {
    return layout.replication();
  }

  /** The settings that every client needs to reach the cluster. */
  public Map<String, Object> config() {
    return config;
  }

  /** A new producer, which the caller closes. No setting can make it acknowledge early. */
  public Producer<byte[], byte[]> producer(Map<String, ?> overrides) {
    Map<String, Object> all = new HashMap<>(config);
    all.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Layout.LARGEST_RECORD);
    all.putAll(overrides);
    all.put(ProducerConfig.ACKS_CONFIG, "all");
    all.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
    return new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A new consumer, which the caller closes. It reads committed records, from the earliest. */
  public Consumer<byte[], byte[]> consumer(Map<String, ?> overrides) {
    Map<String, Object> all = new HashMap<>(config);
    all.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    all.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    all.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    all.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    all.putAll(overrides);
    return new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public void close() {
    admin.close(Duration.ofSeconds(1));
  }
}
