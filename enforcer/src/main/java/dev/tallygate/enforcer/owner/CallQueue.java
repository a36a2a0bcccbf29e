package dev.tallygate.enforcer.owner;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A partition's waiting calls. Teams take turns, so one that floods delays only itself. */
final class CallQueue {
  static final int MAX_FOR_A_TEAM = 8_192;

  /** From this many in all, only teams with few calls waiting may add more. */
  private static final int CROWDED = 16_384;

  private static final int FEW = 16;
  private static final int MAX = 32_768;

  private final Map<String, Deque<Call<?>>> byTeam = new HashMap<>();
  private final Deque<Deque<Call<?>>> turns = new ArrayDeque<>();
  private int size;
  private boolean closed;

  /** False if there is no room. */
  synchronized boolean offer(Call<?> call) {
    Deque<Call<?>> calls = byTeam.get(call.team);
    int waiting = calls == null ? 0 : calls.size();
    if (closed || size >= MAX || waiting >= (size >= CROWDED ? FEW : MAX_FOR_A_TEAM)) {
      return false;
    }
    if (calls == null) {
      calls = new ArrayDeque<>(2);
      byTeam.put(call.team, calls);
      turns.addLast(calls);
    }
    calls.addLast(call);
    size++;
    return true;
  }

  synchronized @Nullable Call<?> poll() {
    Deque<Call<?>> calls = turns.pollFirst();
    if (calls == null) {
      return null;
    }
    Call<?> call = calls.removeFirst();
    if (calls.isEmpty()) {
      byTeam.remove(call.team);
    } else {
      turns.addLast(calls);
    }
    size--;
    return call;
  }

  /** Takes out the calls that arrived before this time. */
  synchronized List<Call<?>> removeOlderThan(long time) {
    List<Call<?>> removed = new ArrayList<>(0);
    for (Deque<Call<?>> calls : turns) {
      while (!calls.isEmpty() && calls.getFirst().arrivedAt < time) {
        removed.add(calls.removeFirst());
      }
    }
    if (!removed.isEmpty()) {
      turns.removeIf(Deque::isEmpty);
      byTeam.values().removeIf(Deque::isEmpty);
      size -= removed.size();
    }
    return removed;
  }

  /** Takes out all calls and lets no more in. */
  synchronized List<Call<?>> close() {
    closed = true;
    return removeOlderThan(Long.MAX_VALUE);
  }

  synchronized int size() {
    return size;
  }
}
