package dev.tallygate.aggregator;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyProcessorContext;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Runs an action before each commit of a task that has had input.
 *
 * <p>Kafka Streams offers no such hook, but it does flush a cached table before every commit and
 * pass on the rows that changed. So a task's first record after a commit updates the only row of
 * such a table, and the row's arrival downstream is the signal.
 */
final class BeforeCommit {
  /** To read the input with: the table has a row for each key, and ignores null keys and values. */
  static final Serde<byte[]> ONE_KEY = reading(key -> new byte[0]);

  static final Serde<byte[]> NEVER_NULL = reading(value -> value == null ? new byte[0] : value);

  private static final String TABLE = "before-commit";

  /** The tasks whose row is waiting in the cache. */
  private final Set<TaskId> armed = ConcurrentHashMap.newKeySet();

  private BeforeCommit() {}

  private static Serde<byte[]> reading(Function<byte @Nullable [], byte[]> reader) {
    return Serdes.serdeFrom(Serdes.ByteArray().serializer(), (topic, bytes) -> reader.apply(bytes));
  }

  /** A stream with one record before each commit that follows a record of the input. */
  static KStream<byte[], Long> signals(KStream<byte[], byte[]> input) {
    BeforeCommit state = new BeforeCommit();
    return input
        .processValues(() -> state.new Step<byte[]>(true), Named.as("arm"))
        .groupByKey(Grouped.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .count(
            Named.as("hold"),
            Materialized.<byte[], Long>as(Stores.inMemoryKeyValueStore(TABLE))
                .withKeySerde(Serdes.ByteArray())
                .withValueSerde(Serdes.Long())
                .withCachingEnabled()
                .withLoggingDisabled())
        .toStream(Named.as("flushed"))
        .processValues(() -> state.new Step<Long>(false), Named.as("disarm"));
  }

  /** Passes on only the records that arm its task, or those that disarm it. */
  private final class Step<V> extends ContextualFixedKeyProcessor<byte[], V, V> {
    private final boolean arming;

    Step(boolean arming) {
      this.arming = arming;
    }

    @Override
    public void init(FixedKeyProcessorContext<byte[], V> context) {
      super.init(context);
      armed.remove(context.taskId());
    }

    @Override
    public void process(FixedKeyRecord<byte[], V> record) {
      TaskId task = context().taskId();
      if (arming ? armed.add(task) : armed.remove(task)) {
        context().forward(record);
      }
    }
  }
}
