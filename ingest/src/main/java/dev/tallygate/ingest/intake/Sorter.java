package dev.tallygate.ingest.intake;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.tallygate.ingest.cloudevent.CloudEvent;
import dev.tallygate.ingest.input.Input;
import dev.tallygate.ingest.input.InputCounts;
import dev.tallygate.ingest.input.InputReader;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.Publisher;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends each record of a poll on as an event, or to usage.rejected. One thread uses it, until a
 * write fails.
 */
final class Sorter {
  private static final Logger LOG = LoggerFactory.getLogger(Sorter.class);
  private static final long WARN_EVERY_MILLIS = 30_000;

  /** Well under what a publisher holds, as it refuses rather than waits when it is full. */
  private static final long MAX_UNSTORED_BYTES = 16L * 1024 * 1024;

  private static final int BYTES_PER_RECORD = 400;

  /** Small enough for the publisher to write the start of a poll while the rest is read. */
  private static final int EVENTS_PER_WRITE = 1000;

  /**
   * What came of a poll.
   *
   * @param waiting for partitions that wait for the schema registry, the offset to read again from
   */
  record Sorted(CompletableFuture<?> stored, Map<TopicPartition, Long> waiting) {}

  private final Publisher publisher;
  private final InputReader reader;
  private final Supplier<Policy> policies;
  private final Clock clock;
  private final InputCounts counts;
  private final Counter waits;
  private long warnedAt;

  /** Completes once all that was sent on so far is stored. */
  private CompletableFuture<?> stored = completedFuture(null);

  private long bytesSinceWait;

  Sorter(
      Publisher publisher,
      InputReader reader,
      Supplier<Policy> policies,
      Clock clock,
      MeterRegistry metrics) {
    this.publisher = publisher;
    this.reader = reader;
    this.policies = policies;
    this.clock = clock;
    counts = new InputCounts(metrics, "kafka");
    waits =
        Counter.builder("tallygate.ingest.registry.waits")
            .description("Times that a partition waited for the schema registry")
            .register(metrics);
  }

  Sorted sort(ConsumerRecords<byte[], byte[]> records) {
    Output output = new Output(policies.get(), clock.millis());
    Map<TopicPartition, Long> waiting = new HashMap<>();
    for (TopicPartition partition : records.partitions()) {
      for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
        if (!output.take(record)) {
          waiting.put(partition, record.offset());
          break;
        }
      }
    }
    output.flush();
    return new Sorted(stored, waiting);
  }

  /** Only the headers that can change how the payload is read. */
  private static Map<String, String> headers(ConsumerRecord<byte[], byte[]> record) {
    Map<String, String> headers = Map.of();
    for (Header header : record.headers()) {
      String name = header.key().toLowerCase(Locale.ROOT);
      byte[] value = header.value();
      if (value != null && CloudEvent.HEADERS.contains(name)) {
        headers = headers.isEmpty() ? new HashMap<>() : headers;
        headers.put(name, new String(value, StandardCharsets.UTF_8));
      }
    }
    return headers;
  }

  /** The writes of one poll. */
  private final class Output {
    private final Policy policy;
    private final long now;
    private final List<CompletableFuture<?>> writes = new ArrayList<>();
    private List<Event> events = new ArrayList<>();

    Output(Policy policy, long now) {
      this.policy = policy;
      this.now = now;
    }

    /** False if the record must be read again later. */
    boolean take(ConsumerRecord<byte[], byte[]> record) {
      Input input =
          new Input(record.value() == null ? new byte[0] : record.value(), headers(record));
      try {

        if (!input.mayBeBatch()) {
          return take(record, input, 0);
        }
        List<Input> parts = input.events();
        boolean taken = true;
        for (int i = 0; taken && i < parts.size(); i++) {
          taken = take(record, parts.get(i), parts.size() == 1 ? 0 : i + 1);
        }
        return taken;
      } catch (Refusal refusal) {
        reject(record, input, 0, refusal);
        return true;
      }
    }

    /** The position is the event's within a batch, from 1, or 0 if it is alone. */
    private boolean take(ConsumerRecord<byte[], byte[]> record, Input input, int position) {
      Refusal refusal;
      try {
        events.add(reader.event(input, storedAt(record), policy, now));
        refusal = null;
      } catch (Refusal refused) {
        refusal = refused;
      } catch (RuntimeException | StackOverflowError e) {
        warn("A record broke its reader and is rejected: " + e);
        refusal =
            Refusal.invalid(
                "unreadable", "record: could not be read: " + Refusal.quote(e.toString()));
      }
      if (refusal != null && refusal.kind() == Refusal.Kind.UNAVAILABLE) {
        waits.increment();
        warn("Avro records wait: " + refusal.getMessage());
        return false;
      }
      if (refusal != null) {
        reject(record, input, position, refusal);
      } else {
        sent(input);
      }
      return true;
    }

    private void reject(
        ConsumerRecord<byte[], byte[]> record, Input input, int position, Refusal refusal) {
      String place =
          record.topic()
              + " partition "
              + record.partition()
              + " offset "
              + record.offset()
              + (position == 0 ? "" : " event " + position);
      writes.add(publisher.reject(reader.rejected(input, place, storedAt(record), refusal)));
      counts.rejected(refusal);
      sent(input);
    }

    private void sent(Input input) {
      bytesSinceWait += BYTES_PER_RECORD + input.payload().length;
      if (bytesSinceWait > MAX_UNSTORED_BYTES) {
        bytesSinceWait = 0;
        flush();
        stored.join();
      } else if (events.size() >= EVENTS_PER_WRITE) {
        flush();
      }
    }

    private long storedAt(ConsumerRecord<byte[], byte[]> record) {
      return record.timestamp() > 0 ? Math.min(record.timestamp(), now) : now;
    }

    private void warn(String message) {
      if (now - warnedAt >= WARN_EVERY_MILLIS) {
        warnedAt = now;
        LOG.warn("{}", message);
      }
    }

    void flush() {
      writes.add(publisher.accept(events, now));
      writes.add(stored);
      stored = CompletableFuture.allOf(writes.toArray(CompletableFuture<?>[]::new));
      counts.accepted(events.size());
      events = new ArrayList<>();
      writes.clear();
    }
  }
}
