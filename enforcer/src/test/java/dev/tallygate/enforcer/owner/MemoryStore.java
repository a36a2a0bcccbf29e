package dev.tallygate.enforcer.owner;

import dev.tallygate.aggregator.store.Store;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A store whose copy stands for a commit. */
final class MemoryStore implements Store {
  private final NavigableMap<byte[], byte[]> entries = new TreeMap<>(Arrays::compareUnsigned);

  MemoryStore copy() {
    MemoryStore copy = new MemoryStore();
    copy.entries.putAll(entries);
    return copy;
  }

  @Override
  public byte[] get(byte[] key) {
    return entries.get(key);
  }

  @Override
  public void write(List<Entry> written) {
    written.forEach(entry -> entries.compute(entry.key(), (key, old) -> entry.value()));
  }

  @Override
  public List<Entry> range(byte[] from, byte[] to, int most) {
    return entries.subMap(from, true, to, true).entrySet().stream()
        .limit(most)
        .map(entry -> new Entry(entry.getKey(), entry.getValue()))
        .toList();
  }
}
