package dev.tallygate.reconciler.feed;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ConfluentFrame;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.format.Format;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the committed records between two places in a topic, a bounded batch at a time. For one
 * thread.
 */
public final class TopicReader<T> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicReader.class);
  private static final int BATCH_BYTES = 4 << 20;
  private static final Duration POLL = Duration.ofMillis(20);
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  /** Records, and the place after them. */
  public record Batch<T>(List<Item<T>> items, Offsets end) {}

  private final Format<T> format;
  private final List<TopicPartition> partitions;
  private final Consumer<byte[], byte[]> consumer;
  private Offsets position = new Offsets(List.of());

  public TopicReader(KafkaCluster kafka, Format<T> format) {
    this.format = format;
    partitions = new Bounds(kafka, format.topic()).partitions();
    consumer =
        kafka.consumer(
            Map.of(
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                2_000,
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                50,
                ConsumerConfig.FETCH_MAX_BYTES_CONFIG,
                BATCH_BYTES));
    consumer.assign(partitions);
  }

  /** The next batch from {@code from} on, which ends at {@code to} or before it. */
  public Batch<T> read(Offsets from, Offsets to) {
    try {
      seek(from);
      List<Item<T>> items = poll(from, to);
      position = new Offsets(partitions.stream().map(consumer::position).toList());
      return new Batch<>(
          items,
          new Offsets(
              IntStream.range(0, partitions.size())
                  .mapToObj(
                      partition ->
                          Math.max(
                              from.of(partition),
                              Math.min(position.of(partition), to.of(partition))))
                  .toList()));
    } catch (KafkaException e) {
      throw Refusal.unavailable("Kafka did not serve " + format.topic() + ": " + e.getMessage());
    }
  }

  /**
   * Seeking drops what was fetched ahead, so it is done only where the last batch ended elsewhere.
   */
  private void seek(Offsets from) {
    for (TopicPartition partition : partitions) {
      long offset = from.of(partition.partition());
      if (position.next().isEmpty() || position.of(partition.partition()) != offset) {
        consumer.seek(partition, offset);
      }
    }
    position = new Offsets(List.of());
    consumer.resume(partitions);
  }

  private List<Item<T>> poll(Offsets from, Offsets to) {
    List<Item<T>> items = new ArrayList<>();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (long bytes = 0; bytes < BATCH_BYTES; ) {
      consumer.pause(
          partitions.stream()
              .filter(partition -> consumer.position(partition) >= to.of(partition.partition()))
              .toList());
      if (consumer.paused().size() == partitions.size()) {
        break;
      }
      if (System.nanoTime() - deadline > 0) {
        if (items.isEmpty()) {
          throw Refusal.unavailable(
              "Kafka did not serve "
                  + format.topic()
                  + " from "
                  + from.next()
                  + " in "
                  + PATIENCE.toSeconds()
                  + " s");
        }
        break;
      }
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (record.offset() >= to.of(record.partition()) || record.value() == null) {
          continue;
        }
        bytes += record.value().length;
        if (ConfluentFrame.isFramed(record.value())) {
          items.add(new Item<>(record.partition(), record.offset(), format.decode(record.value())));
        } else {
          LOG.warn(
              "Passing over offset {} of {}-{}, which Tallygate did not write",
              record.offset(),
              record.topic(),
              record.partition());
        }
      }
    }
    return items;
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
