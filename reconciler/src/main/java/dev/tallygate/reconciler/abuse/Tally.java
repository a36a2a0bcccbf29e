package dev.tallygate.reconciler.abuse;

import java.util.NavigableMap;
import java.util.TreeMap;

/** A sum over a sliding window. Additions may come out of order, as they do from two topics. */
final class Tally {
  private static final int SLOTS = 120;

  /** Sums by the time at which their slot starts. */
  private final NavigableMap<Long, Double> slots = new TreeMap<>();

  private double total;

  /** Returns the sum over the window that ends at the latest time seen. */
  double add(long time, double amount, long window) {
    long slot = Math.max(1, window / SLOTS);
    slots.merge(time - Math.floorMod(time, slot), amount, Double::sum);
    total += amount;
    while (slots.firstKey() <= slots.lastKey() - window) {
      total -= slots.pollFirstEntry().getValue();
    }
    return total;
  }

  /** The time from the first addition in the window to the last. */
  long span() {
    return slots.lastKey() - slots.firstKey();
  }
}
