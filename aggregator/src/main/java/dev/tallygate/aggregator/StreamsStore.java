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
  private static final int MOST_PIECES = 8;
  private static final int LEAST_IN_A_PIECE = 32;

  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(Bytes.wrap(key));
  }

  /**
   * Gives way between pieces. A thread that a call wakes would otherwise wait for the scheduler's
   * next tick, which with few cores sets the p99.
   */
  @Override
  @SuppressWarnings("ThreadPriorityCheck") // Nothing depends on the hint being taken.
  public void write(List<Entry> entries) {
    int piece = Math.max(LEAST_IN_A_PIECE, entries.size() / MOST_PIECES + 1);
    for (int from = 0; from < entries.size(); from += piece) {
      List<KeyValue<Bytes, byte[]>> pairs = new ArrayList<>(piece);
      for (Entry entry : entries.subList(from, Math.min(entries.size(), from + piece))) {
        pairs.add(KeyValue.pair(Bytes.wrap(entry.key()), entry.value()));
      }
      store.putAll(pairs);
      Thread.yield();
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
