package dev.tallygate.bench.pipeline;

import dev.tallygate.ingest.input.Input;
import dev.tallygate.ingest.input.InputReader;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.schemas.AvroSchemas;
import dev.tallygate.topics.format.EventFormat;
import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import org.apache.avro.Schema;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * What the Streams DSL offers for the job: Tallygate's decoding, one repartition by team, a store
 * of ids, and cached totals by hour, day and month, exactly once. It keeps no ledger and no totals
 * by user. Arguments: the broker, and a directory.
 */
public final class DslBaseline {
  static final String INPUT = "baseline.events";
  static final String WINDOWS = "baseline.windows";

  /** By team: each month's total of each metric, under the two joined by a space. */
  static final String MONTHS = "baseline.months";

  private static final String IDS = "ids";
  private static final Serde<Event> EVENTS =
      Serdes.serdeFrom(
          (topic, event) -> EventFormat.encode(event), (topic, bytes) -> EventFormat.decode(bytes));
  private static final Serde<Map<String, Amount>> TOTALS =
      Serdes.serdeFrom(
          (topic, totals) -> new Out().amounts(totals).toBytes(),
          (topic, bytes) -> bytes == null ? null : new In(bytes).amounts());

  private DslBaseline() {}

  public static void main(String[] arguments) throws InterruptedException {
    Properties config = new Properties();
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, "baseline");
    config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, arguments[0]);
    config.put(StreamsConfig.STATE_DIR_CONFIG, arguments[1]);
    config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    config.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, Runtime.getRuntime().availableProcessors());
    config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 500);
    config.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 64 << 20);
    config.put(StreamsConfig.producerPrefix(ProducerConfig.BATCH_SIZE_CONFIG), 256 * 1024);
    try (KafkaStreams streams = new KafkaStreams(topology().build(), config)) {
      streams.start();
      new CountDownLatch(1).await();
    }
  }

  private static StreamsBuilder topology() {
    Schema schema = new Schema.Parser().parse(AvroSchemas.text("UsageEvent"));
    InputReader reader = new InputReader(id -> schema);
    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(
        Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(IDS), Serdes.String(), Serdes.Long()));
    KGroupedStream<String, Event> events =
        builder.stream(INPUT, Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
            .map(
                (key, value) -> {
                  long now = System.currentTimeMillis();
                  Event event = reader.event(new Input(value, Map.of()), now, Policy.EMPTY, now);
                  return KeyValue.pair(event.team(), event);
                })
            .repartition(Repartitioned.with(Serdes.String(), EVENTS))
            .processValues(FirstSightings::new, IDS)
            .groupByKey(Grouped.with(Serdes.String(), EVENTS));
    for (Duration length : List.of(Duration.ofHours(1), Duration.ofDays(1))) {
      events
          .windowedBy(TimeWindows.ofSizeAndGrace(length, Duration.ofDays(1)))
          .aggregate(
              Map::of,
              (team, event, totals) -> plus(totals, "", event),
              Materialized.with(Serdes.String(), TOTALS))
          .toStream((window, totals) -> window.toString())
          .to(WINDOWS, Produced.with(Serdes.String(), TOTALS));
    }
    events
        .aggregate(
            Map::of,
            (team, event, totals) -> plus(totals, month(event) + " ", event),
            Materialized.with(Serdes.String(), TOTALS))
        .toStream()
        .to(MONTHS, Produced.with(Serdes.String(), TOTALS));
    return builder;
  }

  private static int month(Event event) {
    LocalDate day = LocalDate.ofInstant(Instant.ofEpochMilli(event.time()), ZoneOffset.UTC);
    return day.getYear() * 100 + day.getMonthValue();
  }

  private static Map<String, Amount> plus(Map<String, Amount> totals, String prefix, Event event) {
    Map<String, Amount> sums = new HashMap<>(totals);
    event
        .quantities()
        .forEach((metric, amount) -> sums.merge(prefix + metric, amount, Amount::plus));
    return sums;
  }

  private static final class FirstSightings
      extends ContextualFixedKeyProcessor<String, Event, Event> {
    private @Nullable KeyValueStore<String, Long> ids;

    @Override
    public void process(FixedKeyRecord<String, Event> record) {
      if (ids == null) {
        ids = context().getStateStore(IDS);
      }
      Identity identity = record.value().identity();
      String key = identity.team() + "/" + identity.source() + "/" + identity.id();
      if (ids.putIfAbsent(key, record.timestamp()) == null) {
        context().forward(record);
      }
    }
  }
}
