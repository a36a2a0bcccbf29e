package dev.tallygate.topics;

import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.format.Formats;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reads parts of {@code usage.ledger} to a fixed end. It blocks, and is for one thread. */
public final class LedgerScan implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  /** The offsets of one partition from {@code start} up to {@code end}. */
  public record Span(int partition, long start, long end) {}

  private final KafkaCluster kafka;
  private final Consumer<byte[], byte[]> consumer;

  public LedgerScan(KafkaCluster kafka) {
    this.kafka = kafka;
    this.consumer =
        kafka.consumer(
            Map.of(
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                5000,
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                20));
  }

  /** The partitions that hold a team, or all of them for the empty name. */
  public List<Integer> partitionsOf(String team) {
    return team.isEmpty()
        ? IntStream.range(0, kafka.partitions()).boxed().toList()
        : List.of(Topics.partitionOf(team, kafka.partitions()));
  }

  /** What was written to a partition from a time until now. */
  public Span since(int partition, long writtenAt) {
    long end = offset(partition, OffsetSpec.latest());
    long start = offset(partition, OffsetSpec.forTimestamp(Math.max(0, writtenAt)));
    return new Span(partition, start < 0 ? end : start, end);
  }

  private long offset(int partition, OffsetSpec which) {
    TopicPartition place = new TopicPartition(Topics.LEDGER, partition);
    try {
      return kafka
          .admin()
          .listOffsets(Map.of(place, which))
          .partitionResult(place)
          .toCompletionStage()
          .toCompletableFuture()
          .join()
          .offset();
    } catch (CompletionException e) {
      throw Refusal.unavailable("Kafka did not say where the ledger ends: " + e.getMessage());
    }
  }

  /** Hands over entries for as long as {@code reader} wants another, and returns what is left. */
  public Span read(Span span, Predicate<LedgerEntry> reader) {
    TopicPartition place = new TopicPartition(Topics.LEDGER, span.partition());
    consumer.assign(List.of(place));
    consumer.seek(place, span.start());
    long position = span.start();
    long movedAt = System.nanoTime();
    while (position < span.end()) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (record.offset() < span.end()
            && !reader.test(Formats.BUILT_IN.ledger().decode(record.value()))) {
          return new Span(span.partition(), record.offset() + 1, span.end());
        }
      }
      if (consumer.position(place) > position) {
        position = consumer.position(place);
        movedAt = System.nanoTime();
      } else if (System.nanoTime() - movedAt > PATIENCE.toNanos()) {
        throw Refusal.unavailable(
            "Partition "
                + span.partition()
                + " of the ledger cannot be read past offset "
                + position
                + "; try again.");
      }
    }
    return new Span(span.partition(), span.end(), span.end());
  }

  @Override
  public void close() {
    consumer.close();
  }
}
