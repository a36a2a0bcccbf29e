package dev.tallygate.reconciler.feed;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.KafkaCluster;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;

/** Where a topic that is partitioned by team begins and ends. */
public final class Bounds {
  private static final long PATIENCE_SECONDS = 30;

  private final KafkaCluster kafka;
  private final String topic;

  public Bounds(KafkaCluster kafka, String topic) {
    this.kafka = kafka;
    this.topic = topic;
  }

  public List<TopicPartition> partitions() {
    return IntStream.range(0, kafka.partitions())
        .mapToObj(partition -> new TopicPartition(topic, partition))
        .toList();
  }

  public Offsets start() {
    return offsets(OffsetSpec.earliest(), IsolationLevel.READ_UNCOMMITTED);
  }

  /** The end of what can be read at once. */
  public Offsets committedEnd() {
    return offsets(OffsetSpec.latest(), IsolationLevel.READ_COMMITTED);
  }

  /** The end of all that is written. Reading up to it waits for the transactions that are open. */
  public Offsets end() {
    return offsets(OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED);
  }

  /**
   * For each partition, the first record written at or after the time; its offset is -1 if none is.
   */
  public List<ListOffsetsResultInfo> firstSince(long time) {
    return list(OffsetSpec.forTimestamp(time), IsolationLevel.READ_UNCOMMITTED);
  }

  /** Differs between two topics of the same name. */
  String id() {
    return requireNonNull(
            answer(kafka.admin().describeTopics(List.of(topic)).allTopicNames()).get(topic))
        .topicId()
        .toString();
  }

  private Offsets offsets(OffsetSpec which, IsolationLevel isolation) {
    return new Offsets(list(which, isolation).stream().map(ListOffsetsResultInfo::offset).toList());
  }

  private List<ListOffsetsResultInfo> list(OffsetSpec which, IsolationLevel isolation) {
    Map<TopicPartition, OffsetSpec> asked =
        partitions().stream().collect(Collectors.toMap(partition -> partition, partition -> which));
    Map<TopicPartition, ListOffsetsResultInfo> found =
        answer(kafka.admin().listOffsets(asked, new ListOffsetsOptions(isolation)).all());
    return partitions().stream().map(partition -> requireNonNull(found.get(partition))).toList();
  }

  /** Waits for Kafka's answer, or refuses as unavailable. */
  public static <T> T answer(KafkaFuture<T> answer) {
    try {
      return answer.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw Refusal.unavailable(
          "Kafka is unavailable: "
              + (e.getCause() == null
                  ? "no answer in " + PATIENCE_SECONDS + " s"
                  : e.getCause().getMessage()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Refusal.unavailable("This node is stopping.");
    }
  }
}
