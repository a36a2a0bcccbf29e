package dev.tallygate.ingest.rejected;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Format;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Reads usage.rejected a page at a time. A later record with the same key replaces or removes an
 * earlier one, so each page is checked against the rest of its partition.
 */
public final class RejectedLog {
  private static final int MAX_PAGE_BYTES = 3 * 1024 * 1024;
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final Pattern TOKEN = Pattern.compile("(\\d{1,6})-(\\d{1,18})");

  /** The token is empty after the last page. */
  record Page(List<Rejected> entries, String nextToken) {}

  private final KafkaCluster kafka;
  private final Format<Rejected> format;

  public RejectedLog(KafkaCluster kafka, Format<Rejected> format) {
    this.kafka = kafka;
    this.format = format;
  }

  /** Waits for Kafka. */
  Page page(Predicate<Rejected> wanted, String token, int size) {
    Matcher start = TOKEN.matcher(token.isEmpty() ? "0-0" : token);
    if (!start.matches()) {
      throw Refusal.invalid(
          "invalid_field",
          "pageToken: " + Refusal.quote(token) + " is not one that this call gave out");
    }
    Consumer<byte[], byte[]> consumer =
        kafka.consumer(
            Map.of(
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                10,
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                10_000));
    try {
      Scan scan = new Scan(wanted, size);
      long offset = Long.parseLong(start.group(2));
      for (int partition = Integer.parseInt(start.group(1));
          partition < kafka.partitions() && scan.nextToken.isEmpty();
          partition++) {
        read(consumer, new TopicPartition(Topics.REJECTED, partition), offset, scan);
        offset = 0;
      }
      return new Page(List.copyOf(scan.found.values()), scan.nextToken);
    } catch (KafkaException e) {
      throw Refusal.unavailable(Topics.REJECTED + " cannot be read: " + e.getMessage());
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private static void read(
      Consumer<byte[], byte[]> consumer, TopicPartition partition, long from, Scan scan) {
    consumer.assign(List.of(partition));
    consumer.seek(partition, from);
    long end = requireNonNull(consumer.endOffsets(List.of(partition), PATIENCE).get(partition));
    long heardAt = System.nanoTime();
    while (consumer.position(partition, PATIENCE) < end) {
      ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(50));
      records.forEach(scan::take);
      if (!records.isEmpty()) {
        heardAt = System.nanoTime();
      } else if (System.nanoTime() - heardAt > PATIENCE.toNanos()) {
        throw new KafkaException("timed out");
      }
    }
  }

  /** One page in the making. */
  private final class Scan {
    private final Map<ByteBuffer, Rejected> found = new LinkedHashMap<>();
    private final Predicate<Rejected> wanted;
    private final int size;
    private long bytes;
    private String nextToken = "";

    Scan(Predicate<Rejected> wanted, int size) {
      this.wanted = wanted;
      this.size = size;
    }

    void take(ConsumerRecord<byte[], byte[]> record) {
      ByteBuffer key = ByteBuffer.wrap(record.key());
      Rejected replaced = found.remove(key);
      bytes -= replaced == null ? 0 : weight(replaced);
      if (record.value() == null || !nextToken.isEmpty()) {
        return;
      }
      Rejected entry = format.decode(record.value());
      if (!wanted.test(entry)) {
        return;
      }
      if (found.size() == size || (!found.isEmpty() && bytes + weight(entry) > MAX_PAGE_BYTES)) {
        nextToken = record.partition() + "-" + record.offset();
      } else {
        found.put(key, entry);
        bytes += weight(entry);
      }
    }

    private static int weight(Rejected entry) {
      return entry.payload().remaining()
          + entry.message().length()
          + entry.headers().values().stream().mapToInt(String::length).sum();
    }
  }
}
