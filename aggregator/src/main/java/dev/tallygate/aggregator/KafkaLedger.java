package dev.tallygate.aggregator;

import dev.tallygate.aggregator.partition.LedgerReader;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One partition of {@code usage.ledger}. It holds a consumer only from a read until it is closed.
 */
final class KafkaLedger implements LedgerReader, AutoCloseable {
  private static final Duration WAIT = Duration.ofMillis(50);

  private final KafkaCluster kafka;
  private final Formats formats;
  private final TopicPartition partition;
  private org.apache.kafka.clients.consumer.@Nullable Consumer<byte[], byte[]> consumer;

  KafkaLedger(KafkaCluster kafka, Formats formats, int partition) {
    this.kafka = kafka;
    this.formats = formats;
    this.partition = new TopicPartition(Topics.LEDGER, partition);
  }

  @Override
  public Page read(long offset) {
    if (consumer == null) {
      consumer =
          kafka.consumer(
              Map.of(
                  ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                  "20000",
                  ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG,
                  "4194304"));
      consumer.assign(List.of(partition));
      consumer.seek(partition, offset);
    } else if (consumer.position(partition) != offset) {
      consumer.seek(partition, offset);
    }
    List<LedgerEntry> entries = new ArrayList<>();
    consumer.poll(WAIT).forEach(record -> entries.add(formats.ledger().decode(record.value())));
    return new Page(entries, consumer.position(partition));
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close();
      consumer = null;
    }
  }
}
