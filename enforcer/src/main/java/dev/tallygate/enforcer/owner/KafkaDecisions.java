package dev.tallygate.enforcer.owner;

import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Appends to {@code usage.decisions}. */
public final class KafkaDecisions implements AutoCloseable {

  private final Producer<byte[], byte[]> producer;

  public KafkaDecisions(KafkaCluster kafka) {
    producer =
        kafka.producer(
            Map.of(
                // Owners do their own batching, and wait for each append before the next.
                ProducerConfig.LINGER_MS_CONFIG,
                0,
                // A broker takes a connection's requests one by one, so partitions may as well
                // share the next.
                ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION,
                1,
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                1_000,
                ProducerConfig.METADATA_MAX_IDLE_CONFIG,
                Integer.MAX_VALUE,
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                5_000,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                10_000));
  }

  /**
   * A task takes whichever of its inputs has the earlier timestamp. Batches have none to speak of,
   * so that a backlog of events cannot hold up decisions. A marker has the present time, so that a
   * new owner knows of all the events that the one before it may have seen.
   */
  public DecisionLog partition(int number) {
    return (record, marker) -> {
      CompletableFuture<Long> offset = new CompletableFuture<>();
      try {
        producer.send(
            new ProducerRecord<>(Topics.DECISIONS, number, marker ? null : 0L, null, record),
            (stored, failure) -> {
              if (failure == null) {
                offset.complete(stored.offset());
              } else {
                offset.completeExceptionally(failure);
              }
            });
      } catch (RuntimeException e) {
        offset.completeExceptionally(e);
      }
      return offset;
    };
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(2));
  }
}
