package dev.tallygate.ingest.intake;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * One consumer's loop. It reads on while earlier polls are being written, and commits a poll's
 * offsets only once Kafka has its output and that of every poll before it.
 */
final class Member implements ConsumerRebalanceListener {
  private static final int MAX_POLLS_IN_FLIGHT = 16;
  private static final Duration BUSY_POLL = Duration.ofMillis(20);
  private static final Duration IDLE_POLL = Duration.ofMillis(200);
  private static final long COMMIT_NANOS = Duration.ofMillis(100).toNanos();
  private static final long PAUSE_NANOS = Duration.ofMillis(500).toNanos();
  private static final Duration WRITE_TIME = Duration.ofMinutes(2);
  private static final Duration HANDOVER_TIME = Duration.ofSeconds(3);

  private record Poll(CompletableFuture<?> stored, Map<TopicPartition, OffsetAndMetadata> next) {}

  private final Consumer<byte[], byte[]> consumer;
  private final Sorter sorter;
  private final Queue<Poll> inFlight = new ArrayDeque<>();

  /** For each owned partition, the offset before which all output is stored. */
  private final Map<TopicPartition, OffsetAndMetadata> done = new HashMap<>();

  private boolean uncommitted;
  private long committedAt = System.nanoTime();
  private long pausedAt = System.nanoTime();

  Member(Consumer<byte[], byte[]> consumer, Sorter sorter) {
    this.consumer = consumer;
    this.sorter = sorter;
  }

  /** Polls once. It throws if output could not be stored, and must not be used after that. */
  void step() {
    ConsumerRecords<byte[], byte[]> records =
        consumer.poll(inFlight.isEmpty() && !uncommitted ? IDLE_POLL : BUSY_POLL);
    // These pass transaction markers too, which a reader of the group's lag would wait for.
    Map<TopicPartition, OffsetAndMetadata> next = new HashMap<>(records.nextOffsets());
    if (!next.isEmpty()) {
      Sorter.Sorted sorted = sorter.sort(records);
      sorted
          .waiting()
          .forEach(
              (partition, offset) -> {
                consumer.seek(partition, offset);
                next.put(partition, new OffsetAndMetadata(offset));
                pausedAt = System.nanoTime();
              });
      consumer.pause(sorted.waiting().keySet());
      inFlight.add(new Poll(sorted.stored(), next));
    }
    collect(MAX_POLLS_IN_FLIGHT, WRITE_TIME);
    long now = System.nanoTime();
    if (uncommitted && now - committedAt >= COMMIT_NANOS) {
      uncommitted = false;
      committedAt = now;
      consumer.commitAsync(Map.copyOf(done), (offsets, failure) -> uncommitted |= failure != null);
    }
    if (now - pausedAt >= PAUSE_NANOS) {
      pausedAt = now;
      consumer.resume(consumer.paused());
    }
  }

  /** Takes the polls that are stored, and waits for more until no more than {@code most} remain. */
  private void collect(int most, Duration patience) {
    while (!inFlight.isEmpty()
        && (inFlight.size() > most || inFlight.element().stored().isDone())) {
      try {
        inFlight.element().stored().get(patience.toMillis(), TimeUnit.MILLISECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new KafkaException("interrupted while writing", e);
      } catch (ExecutionException | TimeoutException e) {
        throw new KafkaException("Kafka did not take the intake's output: " + e, e);
      }
      done.putAll(inFlight.remove().next());
      uncommitted = true;
    }
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    try {
      collect(0, HANDOVER_TIME);
      consumer.commitSync(Map.copyOf(done), HANDOVER_TIME);
    } finally {
      onPartitionsLost(partitions);
    }
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    partitions.forEach(done::remove);
    inFlight.forEach(poll -> partitions.forEach(poll.next()::remove));
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    // Reading starts at the committed offsets.
  }
}
