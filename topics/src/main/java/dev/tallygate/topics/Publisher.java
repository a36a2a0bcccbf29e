package dev.tallygate.topics;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.format.EventFormat;
import dev.tallygate.topics.format.Format;
import dev.tallygate.topics.format.Formats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Writes records to their team's partition, in the order of the calls. A future completes once
 * Kafka has stored everything, or fails with an unavailable {@link Refusal}. No call blocks.
 */
public final class Publisher implements AutoCloseable {
  private static final long MAX_PENDING_BYTES = 64L * 1024 * 1024;
  private static final int BYTES_PER_RECORD = 200;

  /** Events share a record up to this size, which the fold gets through in a few milliseconds. */
  private static final int ACCEPTED_BYTES = 16 * 1024;

  private static final Duration MAX_WAIT = Duration.ofSeconds(5);

  private final Producer<byte[], byte[]> producer;
  private final Formats formats;
  private final int partitions;
  private final AtomicLong pendingBytes = new AtomicLong();

  /** Takes the waits for metadata and buffer space that a producer puts on its caller. */
  private final ExecutorService sender =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "publisher");
            thread.setDaemon(true);
            return thread;
          });

  public Publisher(KafkaCluster kafka, Formats formats) {
    this(
        kafka.producer(
            Map.of(
                ProducerConfig.LINGER_MS_CONFIG, 1,
                ProducerConfig.BATCH_SIZE_CONFIG, 128 * 1024,
                ProducerConfig.MAX_BLOCK_MS_CONFIG, MAX_WAIT.toMillis(),
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, 10_000,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, 15_000)),
        formats,
        kafka.partitions());
  }

  Publisher(Producer<byte[], byte[]> producer, Formats formats, int partitions) {
    this.producer = producer;
    this.formats = formats;
    this.partitions = partitions;
  }

  /** Hands events to the fold. The time that they were received becomes their Kafka timestamp. */
  public CompletableFuture<Void> accept(List<Event> events, long receivedAt) {
    Map<Integer, List<Event>> byPartition = new LinkedHashMap<>();
    for (Event event : events) {
      byPartition
          .computeIfAbsent(
              Topics.partitionOf(event.team(), partitions), number -> new ArrayList<>())
          .add(event);
    }
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    byPartition.forEach(
        (partition, together) -> {
          for (byte[] value : EventFormat.encode(together, ACCEPTED_BYTES)) {
            records.add(new ProducerRecord<>(Topics.ACCEPTED, partition, receivedAt, null, value));
          }
        });
    return send(records);
  }

  public CompletableFuture<Void> reject(Rejected rejected) {
    return publish(formats.rejected(), rejected);
  }

  /** Removes rejected input from the topic, once it has been replayed or discarded. */
  public CompletableFuture<Void> forget(Rejected rejected) {
    return send(
        List.of(
            new ProducerRecord<>(
                Topics.REJECTED,
                Topics.partitionOf(rejected.team(), partitions),
                formats.rejected().key(rejected),
                null)));
  }

  public CompletableFuture<Void> audit(AuditRecord record) {
    return publish(formats.audit(), record);
  }

  public CompletableFuture<Void> alert(Alert alert) {
    return publish(formats.alerts(), alert);
  }

  private <T> CompletableFuture<Void> publish(Format<T> format, T value) {
    return send(
        List.of(
            new ProducerRecord<>(
                format.topic(),
                Topics.partitionOf(format.team(value), partitions),
                format.key(value),
                format.encode(value))));
  }

  private CompletableFuture<Void> send(List<ProducerRecord<byte[], byte[]>> records) {
    if (records.isEmpty()) {
      return completedFuture(null);
    }
    long bytes =
        records.stream()
            .mapToLong(
                record -> BYTES_PER_RECORD + (record.value() == null ? 0L : record.value().length))
            .sum();
    CompletableFuture<Void> stored = new CompletableFuture<>();
    boolean full = pendingBytes.getAndAdd(bytes) > MAX_PENDING_BYTES;
    CompletableFuture<Void> answer = new CompletableFuture<>();
    stored.whenComplete(
        (done, failure) -> {
          pendingBytes.addAndGet(-bytes);
          if (failure == null) {
            answer.complete(null);
          } else {
            answer.completeExceptionally(
                Refusal.unavailable(
                    "Kafka has not confirmed the write: "
                        + failure.getMessage()
                        + ". Send it again under the same id."));
          }
        });
    long queuedAt = System.nanoTime();
    try {
      if (full) {
        stored.completeExceptionally(new IllegalStateException("too many writes are waiting"));
      } else {
        sender.execute(() -> write(records, queuedAt, stored));
      }
    } catch (RejectedExecutionException e) {
      stored.completeExceptionally(new IllegalStateException("this node is stopping"));
    }
    return answer;
  }

  private void write(
      List<ProducerRecord<byte[], byte[]>> records, long queuedAt, CompletableFuture<Void> stored) {
    if (System.nanoTime() - queuedAt > MAX_WAIT.multipliedBy(3).toNanos()) {
      stored.completeExceptionally(new IllegalStateException("earlier writes are stuck"));
    }
    AtomicInteger left = new AtomicInteger(records.size());
    Callback callback =
        (metadata, failure) -> {
          if (failure != null) {
            stored.completeExceptionally(failure);
          } else if (left.decrementAndGet() == 0) {
            stored.complete(null);
          }
        };
    try {
      for (int i = 0; i < records.size() && !stored.isDone(); i++) {
        producer.send(records.get(i), callback);
      }
    } catch (RuntimeException e) {
      stored.completeExceptionally(e);
    }
  }

  @Override
  public void close() {
    sender.shutdown();
    try {
      sender.awaitTermination(MAX_WAIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    producer.close(MAX_WAIT);
  }
}
