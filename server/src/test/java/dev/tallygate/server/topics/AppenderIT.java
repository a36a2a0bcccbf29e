package dev.tallygate.server.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.embedded.EmbeddedKafka;
import dev.tallygate.server.embedded.Fsync;
import dev.tallygate.server.local.Ports;
import dev.tallygate.topics.Appender;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.ProducerAppender;
import dev.tallygate.topics.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What an owner relies on, whether it appends in the broker's process or over the network. */
class AppenderIT {
  private static final TopicPartition PARTITION = new TopicPartition(Topics.DECISIONS, 1);

  @ParameterizedTest
  @EnumSource
  void bothWaysShareOneLogThatOutlastsTheBroker(Fsync fsync, @TempDir Path home) throws Exception {
    int port = Ports.free();
    Appender stopped;
    try (EmbeddedKafka broker = EmbeddedKafka.start(home, port, fsync);
        KafkaCluster kafka = KafkaCluster.connect(broker.bootstrap(), Map.of(), 2);
        ProducerAppender remote = new ProducerAppender(kafka)) {
      stopped = broker;
      // The producer waits until the partition has its leader.
      assertThat(remote.append(PARTITION, 7, bytes("a")).join()).isZero();
      assertThat(broker.append(PARTITION, 0, bytes("b")).join()).isEqualTo(1);
      assertThat(remote.append(PARTITION, 0, bytes("c")).join()).isEqualTo(2);
      assertThat(broker.append(PARTITION, 9, bytes("d")).join()).isEqualTo(3);
      assertThat(read(kafka)).containsExactly("a at 7", "b at 0", "c at 0", "d at 9");

      assertThat(broker.append(new TopicPartition(Topics.DECISIONS, 2), 0, bytes("e")))
          .failsWithin(Duration.ofMinutes(1))
          .withThrowableThat()
          .withCauseInstanceOf(UnknownTopicOrPartitionException.class);
    }
    assertThat(stopped.append(PARTITION, 0, bytes("f")).handle((offset, failure) -> failure).join())
        .isNotNull();

    try (EmbeddedKafka broker = EmbeddedKafka.start(home, port, fsync);
        KafkaCluster kafka = KafkaCluster.connect(broker.bootstrap(), Map.of(), 2)) {
      assertThat(read(kafka)).containsExactly("a at 7", "b at 0", "c at 0", "d at 9");
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static List<String> read(KafkaCluster kafka) {
    List<String> records = new ArrayList<>();
    try (Consumer<byte[], byte[]> consumer = kafka.consumer(Map.of())) {
      consumer.assign(List.of(PARTITION));
      long end = consumer.endOffsets(List.of(PARTITION)).get(PARTITION);
      while (consumer.position(PARTITION) < end) {
        consumer
            .poll(Duration.ofMillis(100))
            .forEach(
                record ->
                    records.add(new String(record.value(), UTF_8) + " at " + record.timestamp()));
      }
    }
    return records;
  }
}
