package dev.tallygate.aggregator.store;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Decoded values of a store: all that have changed since the last write, and a bounded number of
 * others. Reading one that is here only sets a flag, where an LRU list would be relinked.
 */
final class WriteBack<K, V> {
  private final class Slot {
    final K key;
    final V value;
    boolean used;
    boolean changed;

    Slot(K key, V value) {
      this.key = key;
      this.value = value;
    }
  }

  private final int most;
  private final Function<K, V> loader;
  private final Map<K, Slot> slots = new HashMap<>();
  private final Deque<Slot> oldestFirst = new ArrayDeque<>();
  private final List<Slot> changed = new ArrayList<>();

  WriteBack(int most, Function<K, V> loader) {
    this.most = Math.max(1, most);
    this.loader = loader;
  }

  V get(K key) {
    return slot(key).value;
  }

  V edit(K key) {
    Slot slot = slot(key);
    if (!slot.changed) {
      slot.changed = true;
      changed.add(slot);
    }
    return slot.value;
  }

  int unwritten() {
    return changed.size();
  }

  /** Touches nothing that {@link #get} changes, so the two may run at once. */
  void forEachChanged(BiConsumer<K, V> action) {
    changed.forEach(slot -> action.accept(slot.key, slot.value));
  }

  void markWritten() {
    changed.forEach(slot -> slot.changed = false);
    changed.clear();
  }

  void clear() {
    slots.clear();
    oldestFirst.clear();
    changed.clear();
  }

  private Slot slot(K key) {
    Slot slot = slots.get(key);
    if (slot == null) {
      slot = new Slot(key, loader.apply(key));
      makeRoom();
      slots.put(key, slot);
      oldestFirst.addLast(slot);
    } else {
      slot.used = true;
    }
    return slot;
  }

  /** A value that was used since its last turn gets another. */
  private void makeRoom() {
    while (slots.size() - changed.size() >= most) {
      Slot oldest = oldestFirst.removeFirst();
      if (oldest.used || oldest.changed) {
        oldest.used = false;
        oldestFirst.addLast(oldest);
      } else {
        slots.remove(oldest.key);
      }
    }
  }
}
