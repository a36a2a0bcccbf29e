package dev.tallygate.topics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.format.Formats;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class PublisherTest {
  private final MockProducer<byte[], byte[]> producer =
      new MockProducer<>(false, null, new ByteArraySerializer(), new ByteArraySerializer());
  private final Publisher publisher = new Publisher(producer, Formats.BUILT_IN, 12);

  @AfterEach
  void close() {
    publisher.close();
  }

  @Test
  void aBatchIsAcknowledgedOnlyOnceAllOfItIsStored() {
    CompletableFuture<Void> stored =
        publisher.accept(List.of(event("acme"), event("globex")), 1234);
    await().until(() -> producer.history().size() == 2);

    producer.completeNext();
    assertThat(stored).isNotDone();
    producer.completeNext();
    assertThat(stored).isCompleted();
    assertThat(producer.history())
        .extracting(ProducerRecord::partition, ProducerRecord::timestamp)
        .containsExactly(
            tuple(Topics.partitionOf("acme", 12), 1234L),
            tuple(Topics.partitionOf("globex", 12), 1234L));
  }

  @Test
  void aFailedWriteAsksForARetry() {
    CompletableFuture<Void> stored = publisher.accept(List.of(event("acme")), 1);
    await().until(() -> producer.errorNext(new KafkaException("no leader")));

    assertThatThrownBy(stored::join)
        .cause()
        .hasMessageContaining("no leader")
        .hasFieldOrPropertyWithValue("kind", Refusal.Kind.UNAVAILABLE);
  }

  @Test
  void writesBeyondTheBoundAreRefusedUntilEarlierOnesEnd() {
    Rejected large =
        new Rejected(
            "r", "here", "acme", 1, "code", "message", ByteBuffer.allocate(23 << 20), Map.of());
    List<CompletableFuture<Void>> waiting =
        Stream.generate(() -> publisher.reject(large)).limit(3).toList();

    assertThatThrownBy(publisher.accept(List.of(event("acme")), 1)::join)
        .hasMessageContaining("too many writes");
    await().until(() -> producer.completeNext() && waiting.get(0).isDone());
    assertThat(publisher.accept(List.of(event("acme")), 1)).isNotDone();
  }

  @Test
  void aTombstoneLandsWhereItsRecordIs() {
    Rejected rejected =
        new Rejected("r", "here", "acme", 1, "code", "message", ByteBuffer.allocate(1), Map.of());
    publisher.reject(rejected);
    publisher.forget(rejected);
    await().until(() -> producer.history().size() == 2);

    ProducerRecord<byte[], byte[]> first = producer.history().get(0);
    assertThat(producer.history().get(1))
        .extracting(ProducerRecord::partition, ProducerRecord::key, ProducerRecord::value)
        .containsExactly(first.partition(), first.key(), null);
  }

  private static Event event(String team) {
    return Event.about(team, null, Map.of());
  }
}
