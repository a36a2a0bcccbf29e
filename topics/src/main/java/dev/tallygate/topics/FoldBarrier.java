package dev.tallygate.topics;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.refusal.Refusal;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;

/** Waits until everything that Kafka holds has been counted, whichever nodes do the counting. */
public final class FoldBarrier {
  private static final Duration PAUSE = Duration.ofMillis(50);
  private static final int ROUNDS_PER_PROBE = 20;

  private final KafkaCluster kafka;

  public FoldBarrier(KafkaCluster kafka) {
    this.kafka = kafka;
  }

  /**
   * Returns once all that was stored before the call is through the intake and then the fold.
   *
   * @throws Refusal as unavailable if that takes longer than the timeout
   */
  public void await(Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      List<String> inputs =
          get(kafka.admin().listTopics().names(), deadline).stream()
              .filter(Topics.EVENTS_PATTERN.asMatchPredicate())
              .toList();
      drain(Topics.INTAKE_GROUP, inputs, deadline);
      drain(Topics.FOLD_GROUP, List.of(Topics.ACCEPTED, Topics.DECISIONS), deadline);
    } catch (TimeoutException e) {
      throw Refusal.unavailable(
          "Counting has not caught up after "
              + timeout.toSeconds()
              + " s: "
              + requireNonNullElse(e.getMessage(), "Kafka did not answer")
              + ". Nothing is lost; try again.");
    } catch (ExecutionException | KafkaException e) {
      throw Refusal.unavailable("Kafka did not say how far counting has come: " + e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Refusal.unavailable("This node is stopping.");
    }
  }

  private void drain(String group, List<String> topics, long deadline)
      throws ExecutionException, InterruptedException, TimeoutException {
    List<TopicPartition> partitions =
        get(kafka.admin().describeTopics(topics).allTopicNames(), deadline).values().stream()
            .flatMap(
                topic ->
                    topic.partitions().stream()
                        .map(partition -> new TopicPartition(topic.name(), partition.partition())))
            .toList();
    Map<TopicPartition, Long> ends = offsets(partitions, OffsetSpec.latest(), deadline);
    Map<TopicPartition, Long> behind = offsets(partitions, OffsetSpec.earliest(), deadline);
    for (int round = 1; ; round++) {
      get(kafka.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata(), deadline)
          .forEach(
              (partition, committed) -> {
                if (committed != null) {
                  behind.computeIfPresent(
                      partition, (same, offset) -> Math.max(offset, committed.offset()));
                }
              });
      if (round % ROUNDS_PER_PROBE == 0) {
        skipInvisible(behind);
      }
      behind.entrySet().removeIf(at -> at.getValue() >= ends.getOrDefault(at.getKey(), 0L));
      if (behind.isEmpty()) {
        return;
      }
      if (deadline - System.nanoTime() < PAUSE.multipliedBy(2).toNanos()) {
        throw new TimeoutException("group " + group + " is behind on " + behind.keySet());
      }
      Thread.sleep(PAUSE.toMillis());
    }
  }

  /** Moves past transaction markers and aborted records, whose offsets a group may never commit. */
  private void skipInvisible(Map<TopicPartition, Long> behind) {
    try (Consumer<byte[], byte[]> probe =
        kafka.consumer(
            Map.of(
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                1,
                ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG,
                64 * 1024,
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                10))) {
      probe.assign(behind.keySet());
      behind.forEach(probe::seek);
      Set<TopicPartition> unseen = new HashSet<>(behind.keySet());
      for (int poll = 0; poll < behind.size() + 4 && !unseen.isEmpty(); poll++) {
        for (ConsumerRecord<byte[], byte[]> record : probe.poll(PAUSE)) {
          TopicPartition partition = new TopicPartition(record.topic(), record.partition());
          behind.put(partition, record.offset());
          unseen.remove(partition);
          probe.pause(List.of(partition));
        }
      }
      unseen.forEach(partition -> behind.put(partition, probe.position(partition)));
    }
  }

  private Map<TopicPartition, Long> offsets(
      List<TopicPartition> partitions, OffsetSpec which, long deadline)
      throws ExecutionException, InterruptedException, TimeoutException {
    Map<TopicPartition, OffsetSpec> asked =
        partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> which));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    get(
            kafka
                .admin()
                .listOffsets(asked, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED))
                .all(),
            deadline)
        .forEach((partition, found) -> offsets.put(partition, found.offset()));
    return offsets;
  }

  private static <T> T get(KafkaFuture<T> answer, long deadline)
      throws ExecutionException, InterruptedException, TimeoutException {
    return answer.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
  }
}
