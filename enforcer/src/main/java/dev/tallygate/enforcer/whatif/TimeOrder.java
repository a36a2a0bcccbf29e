package dev.tallygate.enforcer.whatif;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.topics.format.EventFormat;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Puts a partition's entries in the order in which they happened, which late events and imports do
 * not keep. Memory is bounded: each reading of the partition gives up the earliest that are left.
 */
final class TimeOrder {
  /** About what an entry takes in memory beside its bytes. */
  private static final int OVERHEAD = 64;

  private static final Comparator<Held> ORDER =
      Comparator.comparingLong(Held::time).thenComparingLong(Held::sequence);

  private record Held(long time, long sequence, ByteBuffer event) {
    int size() {
      return event.capacity() + OVERHEAD;
    }
  }

  private final PriorityQueue<Held> earliest = new PriorityQueue<>(ORDER.reversed());
  private final long maxBytes;
  private long bytes;
  private @Nullable Held done;
  private @Nullable Held firstLeftOut;

  TimeOrder(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** {@code partition} must give the same entries each time that it is called. */
  void forEach(Consumer<Consumer<LedgerEntry>> partition, Consumer<Event> action) {
    do {
      firstLeftOut = null;
      partition.accept(this::offer);
      List<Held> sorted = earliest.stream().sorted(ORDER).toList();
      earliest.clear();
      bytes = 0;
      for (Held held : sorted) {
        action.accept(EventFormat.decode(held.event().array()));
        done = held;
      }
    } while (firstLeftOut != null);
  }

  private void offer(LedgerEntry entry) {
    Held place = new Held(entry.event().time(), entry.sequence(), ByteBuffer.allocate(0));
    if ((done != null && ORDER.compare(place, done) <= 0)
        || (firstLeftOut != null && ORDER.compare(place, firstLeftOut) >= 0)) {
      return;
    }
    Held held =
        new Held(
            place.time(), place.sequence(), ByteBuffer.wrap(EventFormat.encode(entry.event())));
    earliest.add(held);
    bytes += held.size();
    while (bytes > maxBytes && earliest.size() > 1) {
      firstLeftOut = earliest.remove();
      bytes -= firstLeftOut.size();
    }
  }
}
