package dev.tallygate.server.topics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.embedded.EmbeddedKafka;
import dev.tallygate.server.embedded.Fsync;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a broker of its own, because these tests spoil the topics. */
class KafkaClusterIT {
  @TempDir static Path home;
  private static final Resources RESOURCES = new Resources();
  private static String bootstrap;
  private static KafkaCluster kafka;

  @BeforeAll
  static void start() throws Exception {
    bootstrap =
        RESOURCES.add(EmbeddedKafka.start(home, Ports.free(), Fsync.EVERY_SECOND)).bootstrap();
    kafka = RESOURCES.add(KafkaCluster.connect(bootstrap, Map.of(), 2));
  }

  @AfterAll
  static void stop() {
    RESOURCES.close();
  }

  @Test
  void thePartitionCountIsFoundAndCannotChange() {
    try (KafkaCluster again = KafkaCluster.connect(bootstrap, Map.of(), 0)) {
      assertThat(again.partitions()).isEqualTo(2);
    }
    assertThatThrownBy(() -> KafkaCluster.connect(bootstrap, Map.of(), 3))
        .hasMessageContainingAll("has 2 partitions where 3 are expected", "Start with the count");
  }

  @ParameterizedTest
  @CsvSource({
    "usage.ledger,retention.ms,604800000,-1",
    "usage.accepted,retention.bytes,1000000,-1",
    "usage.decisions,cleanup.policy,compact,delete"
  })
  void retentionThatWouldLoseUsageIsRefusedWithTheRemedy(
      String topic, String setting, String unsafe, String safe) throws Exception {
    set(topic, setting, unsafe);
    try {
      assertThatThrownBy(() -> KafkaCluster.connect(bootstrap, Map.of(), 0))
          .hasMessageContainingAll(
              setting + "=" + unsafe, "--topic " + topic + " --add-config " + setting + "=" + safe);
    } finally {
      set(topic, setting, safe);
    }
  }

  @Test
  void aLedgerThatIsKeptForAMonthOpens() throws Exception {
    set(Topics.LEDGER, "retention.ms", Long.toString(Duration.ofDays(32).toMillis()));

    assertThatCode(() -> KafkaCluster.connect(bootstrap, Map.of(), 0).close())
        .doesNotThrowAnyException();
  }

  @Test
  void theBarrierWaitsForVisibleRecordsButNotForAbortedOnes() throws Exception {
    TopicPartition events = new TopicPartition(Topics.EVENTS, 0);
    try (Producer<byte[], byte[]> producer =
        kafka.producer(Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, "barrier"))) {
      producer.initTransactions();
      for (Runnable end :
          List.<Runnable>of(producer::commitTransaction, producer::abortTransaction)) {
        producer.beginTransaction();
        producer.send(new ProducerRecord<>(Topics.EVENTS, 0, null, new byte[1])).get();
        end.run();
      }
    }
    FoldBarrier barrier = new FoldBarrier(kafka);
    assertThatThrownBy(() -> barrier.await(Duration.ofSeconds(2)))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("has not caught up");

    try (Consumer<byte[], byte[]> intake =
        kafka.consumer(Map.of(ConsumerConfig.GROUP_ID_CONFIG, Topics.INTAKE_GROUP))) {
      intake.commitSync(Map.of(events, new OffsetAndMetadata(1)));
    }
    assertThatCode(() -> barrier.await(Duration.ofSeconds(30))).doesNotThrowAnyException();
  }

  private static void set(String topic, String setting, String value) throws Exception {
    kafka
        .admin()
        .incrementalAlterConfigs(
            Map.of(
                resource(topic),
                List.of(
                    new AlterConfigOp(new ConfigEntry(setting, value), AlterConfigOp.OpType.SET))))
        .all()
        .get();
    awaitSetting(topic, setting, value);
  }

  private static void awaitSetting(String topic, String setting, String value) {
    await()
        .until(
            () ->
                kafka
                    .admin()
                    .describeConfigs(List.of(resource(topic)))
                    .all()
                    .get()
                    .get(resource(topic))
                    .get(setting)
                    .value(),
            value::equals);
  }

  private static ConfigResource resource(String topic) {
    return new ConfigResource(ConfigResource.Type.TOPIC, topic);
  }
}
