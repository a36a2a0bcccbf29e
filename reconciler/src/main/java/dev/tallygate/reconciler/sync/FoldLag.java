package dev.tallygate.reconciler.sync;

import static java.util.Objects.requireNonNull;

import dev.tallygate.reconciler.feed.Bounds;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** How far counting is behind what Kafka holds. */
public final class FoldLag {
  private FoldLag() {}

  /**
   * Offsets that the intake and the fold have yet to pass, on the partitions that they have begun.
   */
  public static long of(KafkaCluster kafka) {
    Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
    for (String group : List.of(Topics.INTAKE_GROUP, Topics.FOLD_GROUP)) {
      committed.putAll(
          Bounds.answer(
              kafka.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()));
    }
    committed.values().removeIf(Objects::isNull);
    Map<TopicPartition, OffsetSpec> asked =
        committed.keySet().stream()
            .collect(Collectors.toMap(partition -> partition, partition -> OffsetSpec.latest()));
    return Bounds.answer(kafka.admin().listOffsets(asked).all()).entrySet().stream()
        .mapToLong(
            end ->
                Math.max(
                    0,
                    end.getValue().offset() - requireNonNull(committed.get(end.getKey())).offset()))
        .sum();
  }
}
