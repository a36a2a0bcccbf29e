package dev.tallygate.aggregator;

import dev.tallygate.aggregator.store.Budget;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.state.Stores;

/**
 * The fold as a topology. Each task reads the same partition of {@code usage.accepted} and {@code
 * usage.decisions}, and writes to that partition of the topics that it feeds.
 *
 * @param budget that of each partition
 * @param tasks the partitions that this node folds, by number
 */
record FoldTopology(
    KafkaCluster kafka,
    Formats formats,
    Supplier<Policy> policies,
    Budget budget,
    Ownership ownership,
    Map<Integer, FoldProcessor.Task> tasks) {
  static final String BOOKS = "books";
  static final String RECEIPTS = "receipts";

  Topology build() {
    StreamsBuilder builder = new StreamsBuilder();
    for (String store : List.of(BOOKS, RECEIPTS)) {
      builder.addStateStore(
          Stores.keyValueStoreBuilder(
              Stores.persistentKeyValueStore(store), Serdes.Bytes(), Serdes.ByteArray()));
    }
    KStream<byte[], byte[]> input =
        builder.stream(
            List.of(Topics.ACCEPTED, Topics.DECISIONS),
            Consumed.with(BeforeCommit.ONE_KEY, BeforeCommit.NEVER_NULL)
                .withTimestampExtractor((record, previous) -> Math.max(0, record.timestamp()))
                .withName("input"));
    // The fold comes first, so that no signal can pass before the record that asked for it.
    send(input.process(() -> new FoldProcessor(this), Named.as("fold"), BOOKS, RECEIPTS), "folded");
    send(
        BeforeCommit.signals(input)
            .process(() -> new WriteProcessor(tasks), Named.as("write"), BOOKS, RECEIPTS),
        "written");
    return builder.build();
  }

  @SuppressWarnings(
      "removal") // The partitioner's deprecated method is still its only abstract one.
  private static void send(KStream<byte[], TopicOutput.Outgoing> results, String name) {
    Serializer<TopicOutput.Outgoing> serializer = (topic, outgoing) -> outgoing.value();
    Serde<TopicOutput.Outgoing> serde =
        Serdes.serdeFrom(
            serializer,
            (topic, bytes) -> {
              throw new UnsupportedOperationException("a sink does not read");
            });
    results.to(
        (key, outgoing, context) -> outgoing.topic(),
        Produced.with(
                Serdes.ByteArray(),
                serde,
                (topic, key, outgoing, count) -> Optional.of(Set.of(outgoing.partition())))
            .withName(name));
  }
}
