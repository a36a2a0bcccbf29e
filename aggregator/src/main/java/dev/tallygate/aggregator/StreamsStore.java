package dev.tallygate.aggregator;

import dev.tallygate.aggregator.store.Store;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** A state store of Kafka Streams. */
record StreamsStore(KeyValueStore<Bytes, byte[]> store) implements Store {
  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(Bytes.wrap(key));
  }

  @Override
  public void write(List<Entry> entries) {
    if (!entries.isEmpty()) {
      List<KeyValue<Bytes, byte[]>> pairs = new ArrayList<>(entries.size());
      entries.forEach(entry -> pairs.add(KeyValue.pair(Bytes.wrap(entry.key()), entry.value())));
      store.putAll(pairs);
    }
  }

  @Override
  public List<Entry> range(byte[] from, byte[] to, int most) {
    List<Entry> entries = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> found = store.range(Bytes.wrap(from), Bytes.wrap(to))) {
      while (entries.size() < most && found.hasNext()) {
        KeyValue<Bytes, byte[]> pair = found.next();
        entries.add(new Entry(pair.key.get(), pair.value));
      }
    }
    return entries;
  }
}
