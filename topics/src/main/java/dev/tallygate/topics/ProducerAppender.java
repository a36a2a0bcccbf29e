package dev.tallygate.topics;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Appends over the network. */
public final class ProducerAppender implements Appender, AutoCloseable {
  private final Producer<byte[], byte[]> producer;

  public ProducerAppender(KafkaCluster kafka) {
    producer =
        kafka.producer(
            Map.of(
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

  @Override
  public CompletableFuture<Long> append(TopicPartition partition, long timestamp, byte[] value) {
    CompletableFuture<Long> offset = new CompletableFuture<>();
    try {
      producer.send(
          new ProducerRecord<>(partition.topic(), partition.partition(), timestamp, null, value),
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
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(2));
  }
}
