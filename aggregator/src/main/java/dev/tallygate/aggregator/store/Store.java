package dev.tallygate.aggregator.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sorted keys and values that are committed together with the fold's input and output. */
public interface Store {
  /** A key and its value; in a write, no value deletes the key. */
  record Entry(byte[] key, byte @Nullable [] value) {}

  /** The one method that threads other than the fold's may call. */
  byte @Nullable [] get(byte[] key);

  void write(List<Entry> entries);

  /** The first entries whose keys lie between these two, both included. */
  List<Entry> range(byte[] from, byte[] to, int most);
}
