package dev.tallygate.ledger.account;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The usage of one metric in the periods of one window that have not yet left it. Every event
 * changes a score of counters, so their buckets lie in one array and adding a count allocates
 * nothing.
 */
public final class Counter {
  private static final int START = 0;
  private static final int END = 1;
  private static final int FIRST = 2;
  private static final int LAST = 3;
  private static final int COUNT = 4;
  private static final int CELLS = 5;

  /** The counts of all buckets add up without overflow while each is below this. */
  private static final long MAX_COUNT = 1L << 48;

  /**
   * The usage in one period.
   *
   * @param first the earliest time of that usage
   * @param last the latest
   */
  public record Bucket(long start, long end, long first, long last, Amount amount) {}

  private final Shape shape;

  /** The buckets in order of time, never overlapping. */
  private long[] cells;

  /** For each bucket, what its count cannot hold; null while there is none. */
  private @Nullable List<Amount> rests;

  private long wantedAt;

  public Counter(Shape shape, List<Bucket> buckets, long wantedAt) {
    this.shape = shape;
    this.cells = new long[CELLS * buckets.size()];
    this.wantedAt = wantedAt;
    for (int index = 0; index < buckets.size(); index++) {
      set(index, buckets.get(index));
    }
  }

  private Counter(Counter other) {
    shape = other.shape;
    cells = other.cells.clone();
    rests = other.rests == null ? null : new ArrayList<>(other.rests);
    wantedAt = other.wantedAt;
  }

  Counter copy() {
    return new Counter(this);
  }

  public Shape shape() {
    return shape;
  }

  public List<Bucket> buckets() {
    List<Bucket> buckets = new ArrayList<>(size());
    for (int index = 0; index < size(); index++) {
      Amount count = Amount.of(cell(index, COUNT));
      buckets.add(
          new Bucket(
              cell(index, START),
              cell(index, END),
              cell(index, FIRST),
              cell(index, LAST),
              rests == null ? count : count.plus(rests.get(index))));
    }
    return buckets;
  }

  /** When policy last asked for this counter. */
  public long wantedAt() {
    return wantedAt;
  }

  void want(long now) {
    wantedAt = now;
  }

  boolean isEmpty() {
    return cells.length == 0;
  }

  /** The usage that counts at this moment. Only a level's can be negative. */
  public Amount used(long now) {
    long count = 0;
    Amount rest = Amount.ZERO;
    for (int index = ended(now); index < size() && cell(index, START) <= now; index++) {
      count = Math.addExact(count, cell(index, COUNT));
      rest = rests == null ? rest : rest.plus(rests.get(index));
    }
    return Amount.of(count).plus(rest);
  }

  /** When the oldest usage that still counts stops counting. */
  public long nextFreeing(long now) {
    int index = ended(now);
    return index == size() ? Period.NEVER : cell(index, END) + shape.window().linger();
  }

  /** When a bucket's usage stops counting. */
  public long freesAt(Bucket bucket) {
    return bucket.end() + shape.window().linger();
  }

  /**
   * The period in which usage at this time lands. A period that has begun keeps its bounds, so a
   * change of time zone neither reopens nor cuts it.
   */
  public Period periodAt(long time, ZoneId zone) {
    int index = floorIndex(time);
    if (index >= 0 && time < cell(index, END)) {
      return new Period(cell(index, START), cell(index, END));
    }
    Period period = shape.window().periodAt(time, zone);
    long start = index < 0 ? period.start() : Math.max(period.start(), cell(index, END));
    long end = index + 1 == size() ? period.end() : Math.min(period.end(), cell(index + 1, START));
    return new Period(start, end);
  }

  /** Adds usage, unless its period has already left the window. */
  void add(long time, Amount amount, ZoneId zone, long now) {
    int index = floorIndex(time);
    if (index >= 0 && time < cell(index, END)) {
      cells[CELLS * index + FIRST] = Math.min(cell(index, FIRST), time);
      cells[CELLS * index + LAST] = Math.max(cell(index, LAST), time);
      addTo(index, amount);
      return;
    }
    Period period = periodAt(time, zone);
    Bucket bucket = new Bucket(period.start(), period.end(), time, time, amount);
    if (freesAt(bucket) > now) {
      int at = CELLS * (index + 1);
      long[] grown = Arrays.copyOf(cells, cells.length + CELLS);
      System.arraycopy(cells, at, grown, at + CELLS, cells.length - at);
      cells = grown;
      if (rests != null) {
        rests.add(index + 1, Amount.ZERO);
      }
      set(index + 1, bucket);
    }
  }

  void dropEnded(long now) {
    int ended = ended(now);
    if (ended > 0) {
      cells = Arrays.copyOfRange(cells, CELLS * ended, cells.length);
      if (rests != null) {
        rests.subList(0, ended).clear();
      }
    }
  }

  /** A counter of another shape that holds as much of this one's usage as surely belongs in it. */
  Counter recast(Shape other, ZoneId zone, long now) {
    Counter recast = new Counter(other, List.of(), now);
    Window window = other.window();
    boolean sliding = window.linger() > 0;
    for (Bucket bucket : buckets()) {
      boolean fits =
          sliding
              ? bucket.first() > now - window.linger()
              : window.periodAt(bucket.first(), zone).contains(bucket.last());
      if (fits && bucket.first() >= other.since()) {
        // The latest possible moment, so that a sliding window never frees it early.
        recast.add(
            Math.max(bucket.first(), Math.min(bucket.last(), now)), bucket.amount(), zone, now);
      }
    }
    return recast;
  }

  private void set(int index, Bucket bucket) {
    cells[CELLS * index + START] = bucket.start();
    cells[CELLS * index + END] = bucket.end();
    cells[CELLS * index + FIRST] = bucket.first();
    cells[CELLS * index + LAST] = bucket.last();
    cells[CELLS * index + COUNT] = 0;
    addTo(index, bucket.amount());
  }

  private void addTo(int index, Amount amount) {
    if (amount.fitsLong() && Math.abs(cell(index, COUNT) + amount.toLong()) < MAX_COUNT) {
      cells[CELLS * index + COUNT] += amount.toLong();
      return;
    }
    if (rests == null) {
      rests = new ArrayList<>(Collections.nCopies(size(), Amount.ZERO));
    }
    rests.set(index, rests.get(index).plus(amount));
  }

  /** How many buckets no longer count. */
  private int ended(long now) {
    long linger = shape.window().linger();
    int ended = 0;
    while (ended < size() && cell(ended, END) + linger <= now) {
      ended++;
    }
    return ended;
  }

  private int floorIndex(long time) {
    int index = size() - 1;
    while (index >= 0 && cell(index, START) > time) {
      index--;
    }
    return index;
  }

  private int size() {
    return cells.length / CELLS;
  }

  private long cell(int index, int cell) {
    return cells[CELLS * index + cell];
  }
}
