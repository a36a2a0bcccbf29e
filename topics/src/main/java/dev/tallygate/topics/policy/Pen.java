package dev.tallygate.topics.policy;

import static java.util.Objects.requireNonNull;

import dev.tallygate.topics.KafkaCluster;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/**
 * The right to write the policy. All nodes share one transactional id, so taking the pen fences
 * whoever had it: a node that takes it, then catches up, then commits, has missed no change.
 */
final class Pen implements AutoCloseable {
  private static final String TRANSACTIONAL_ID = "tallygate-policy";
  private static final int TIMEOUT_MILLIS = 20_000;

  private final KafkaCluster kafka;
  private @Nullable Producer<byte[], byte[]> producer;

  Pen(KafkaCluster kafka) {
    this.kafka = kafka;
  }

  /** As far as this node knows; if another has taken it since, the next write fails. */
  boolean isHeld() {
    return producer != null;
  }

  void take() {
    close();
    producer =
        kafka.producer(
            Map.of(
                ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                TRANSACTIONAL_ID,
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                TIMEOUT_MILLIS,
                ProducerConfig.LINGER_MS_CONFIG,
                0,
                ProducerConfig.BATCH_SIZE_CONFIG,
                256 << 10,
                ProducerConfig.COMPRESSION_TYPE_CONFIG,
                "lz4",
                ProducerConfig.RETRY_BACKOFF_MS_CONFIG,
                20));
    producer.initTransactions();
  }

  /** Stores all of the entries or none. */
  void write(List<Entry> entries) {
    Producer<byte[], byte[]> held = requireNonNull(producer);
    held.beginTransaction();
    for (Entry entry : entries) {
      // The commit reports any send that failed.
      var unused = held.send(Entries.encode(entry));
    }
    held.commitTransaction();
  }

  @Override
  public void close() {
    if (producer != null) {
      producer.close(Duration.ZERO);
      producer = null;
    }
  }
}
