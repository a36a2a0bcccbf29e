package dev.tallygate.aggregator;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.aggregator.store.Budget;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's share of the fold. */
public final class Aggregator implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Aggregator.class);

  private final KafkaCluster kafka;
  private final KafkaStreams streams;
  private final Map<Integer, FoldProcessor.Task> tasks = new ConcurrentHashMap<>();
  private final ScheduledExecutorService cleaner =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "fold-cleaner"));
  private volatile boolean hasRun;

  /**
   * Takes no partition until it is told to {@link #join}.
   *
   * @param address where other nodes reach this one, which also names it in the group
   */
  public Aggregator(
      KafkaCluster kafka,
      Formats formats,
      Supplier<Policy> policies,
      Ownership ownership,
      Path stateDirectory,
      String address) {
    this.kafka = kafka;
    Budget budget = Budget.of(Runtime.getRuntime().maxMemory(), kafka.partitions());
    streams =
        new KafkaStreams(
            new FoldTopology(kafka, formats, policies, budget, ownership, tasks).build(),
            config(kafka, stateDirectory, address));
    streams.setUncaughtExceptionHandler(
        failure -> {
          LOG.error("The fold failed, and starts again from its last commit", failure);
          return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
        });
    streams.setStateListener((state, before) -> hasRun |= state == KafkaStreams.State.RUNNING);
  }

  /**
   * Asks for partitions. From here until {@link #close}, other nodes may send calls to the address.
   */
  public void join() {
    streams.start();
    cleaner.scheduleWithFixedDelay(
        () -> FoldedInput.delete(kafka.admin(), tasks.keySet()), 1, 1, TimeUnit.MINUTES);
  }

  private static Properties config(KafkaCluster kafka, Path stateDirectory, String address) {
    Properties config = new Properties();
    config.put(
        StreamsConfig.NUM_STREAM_THREADS_CONFIG,
        Math.min(kafka.partitions(), Runtime.getRuntime().availableProcessors()));
    config.put(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, 1);
    config.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);
    config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 500);
    // A dead node's partitions move once both its session and its transaction have timed out.
    config.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG), 6_000);
    config.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG), 500);
    config.put(StreamsConfig.producerPrefix(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG), 8_000);
    // No decision waits for the fold, so it may take its input in larger pieces.
    config.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.FETCH_MIN_BYTES_CONFIG), 128 * 1024);
    config.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG), 25);
    config.put(StreamsConfig.producerPrefix(ProducerConfig.BATCH_SIZE_CONFIG), 256 * 1024);
    config.put(StreamsConfig.producerPrefix(ProducerConfig.LINGER_MS_CONFIG), 500);
    config.put(StreamsConfig.producerPrefix(ProducerConfig.COMPRESSION_TYPE_CONFIG), "lz4");
    config.putAll(kafka.config());
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, Topics.FOLD_GROUP);
    config.put(StreamsConfig.CLIENT_ID_CONFIG, Members.clientId(address));
    // A node that restarts takes its own place at once, without waiting for its old session to end.
    config.put(
        StreamsConfig.mainConsumerPrefix(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG),
        UUID.nameUUIDFromBytes(address.getBytes(UTF_8)).toString());
    config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    // The write before each commit depends on a cache.
    config.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 1 << 20);
    config.put(StreamsConfig.STATE_DIR_CONFIG, stateDirectory.toString());
    config.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, BoundedRocksDb.class);
    config.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, (int) kafka.replication());
    config.put(
        StreamsConfig.topicPrefix(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG),
        kafka.replication() >= 3 ? "2" : "1");
    config.put(
        StreamsConfig.topicPrefix(TopicConfig.SEGMENT_BYTES_CONFIG), Integer.toString(128 << 20));
    config.put(StreamsConfig.ENABLE_METRICS_PUSH_CONFIG, false);
    return config;
  }

  /** Whether it has restored the partitions that it was first given, and is still in the group. */
  public boolean isRunning() {
    return hasRun && streams.state().isRunningOrRebalancing();
  }

  /** Commits and leaves the group, so that other nodes take over at once. */
  @Override
  public void close() {
    cleaner.shutdownNow();
    streams.close(
        CloseOptions.timeout(Duration.ofSeconds(20))
            .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
  }
}
