package dev.tallygate.aggregator;

import dev.tallygate.topics.Topics;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The fold's two input topics, which Kafka keeps until they are deleted from here. */
final class FoldedInput {
  private static final Logger LOG = LoggerFactory.getLogger(FoldedInput.class);

  private FoldedInput() {}

  /** Deletes what the fold has committed. A failure only delays that until the next time. */
  static void delete(Admin admin, Set<Integer> partitions) {
    admin
        .listConsumerGroupOffsets(Topics.FOLD_GROUP)
        .partitionsToOffsetAndMetadata()
        .toCompletionStage()
        .thenCompose(
            committed -> {
              Map<TopicPartition, RecordsToDelete> folded = new HashMap<>();
              committed.forEach(
                  (partition, offset) -> {
                    if (offset != null && partitions.contains(partition.partition())) {
                      folded.put(partition, RecordsToDelete.beforeOffset(offset.offset()));
                    }
                  });
              return admin.deleteRecords(folded).all().toCompletionStage();
            })
        .exceptionally(
            failure -> {
              LOG.warn("Could not delete folded input: {}", failure.getMessage());
              return null;
            });
  }
}
