package dev.tallygate.enforcer.owner;

import dev.tallygate.topics.Appender;
import dev.tallygate.topics.Topics;
import java.time.Clock;
import org.apache.kafka.common.TopicPartition;

/** Appends to {@code usage.decisions}. */
public record KafkaDecisions(Appender appender, Clock clock) {
  /**
   * A task takes whichever of its inputs has the earlier timestamp. Batches have none to speak of,
   * so that a backlog of events cannot hold up decisions. A marker has the present time, so that a
   * new owner knows of all the events that the one before it may have seen.
   */
  public DecisionLog partition(int number) {
    TopicPartition partition = new TopicPartition(Topics.DECISIONS, number);
    return (record, marker) -> appender.append(partition, marker ? clock.millis() : 0, record);
  }
}
