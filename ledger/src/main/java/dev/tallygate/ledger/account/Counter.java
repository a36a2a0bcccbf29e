package dev.tallygate.ledger.account;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;

/** The usage of one metric in the periods of one window that have not yet left it. */
public final class Counter {
  private static final Bucket[] NO_BUCKETS = {};

  /**
   * The usage in one period.
   *
   * @param first the earliest time of that usage
   * @param last the latest
   */
  public record Bucket(long start, long end, long first, long last, Amount amount) {}

  private final Shape shape;

  /** In order of time, never overlapping. */
  private Bucket[] buckets;

  private Amount total = Amount.ZERO;
  private long wantedAt;

  public Counter(Shape shape, List<Bucket> buckets, long wantedAt) {
    this.shape = shape;
    this.buckets = buckets.toArray(NO_BUCKETS);
    this.wantedAt = wantedAt;
    for (Bucket bucket : buckets) {
      total = total.plus(bucket.amount());
    }
  }

  private Counter(Counter other) {
    shape = other.shape;
    buckets = other.buckets.clone();
    total = other.total;
    wantedAt = other.wantedAt;
  }

  Counter copy() {
    return new Counter(this);
  }

  public Shape shape() {
    return shape;
  }

  public List<Bucket> buckets() {
    return List.of(buckets);
  }

  /** When policy last asked for this counter. */
  public long wantedAt() {
    return wantedAt;
  }

  void want(long now) {
    wantedAt = now;
  }

  boolean isEmpty() {
    return buckets.length == 0;
  }

  /** The usage that counts at this moment. Only a level's can be negative. */
  public Amount used(long now) {
    Amount used = total;
    int from = 0;
    for (; from < buckets.length && freesAt(buckets[from]) <= now; from++) {
      used = used.minus(buckets[from].amount());
    }
    for (int to = buckets.length - 1; to >= from && buckets[to].start() > now; to--) {
      used = used.minus(buckets[to].amount());
    }
    return used;
  }

  /** When the oldest usage that still counts stops counting. */
  public long nextFreeing(long now) {
    for (Bucket bucket : buckets) {
      if (freesAt(bucket) > now) {
        return freesAt(bucket);
      }
    }
    return Period.NEVER;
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
    if (index >= 0 && time < buckets[index].end()) {
      return new Period(buckets[index].start(), buckets[index].end());
    }
    Period period = shape.window().periodAt(time, zone);
    long start = index < 0 ? period.start() : Math.max(period.start(), buckets[index].end());
    long end =
        index + 1 == buckets.length
            ? period.end()
            : Math.min(period.end(), buckets[index + 1].start());
    return new Period(start, end);
  }

  /** Adds usage, unless its period has already left the window. */
  void add(long time, Amount amount, ZoneId zone, long now) {
    int index = floorIndex(time);
    if (index >= 0 && time < buckets[index].end()) {
      Bucket old = buckets[index];
      Amount sum = old.amount().plus(amount);
      buckets[index] =
          new Bucket(
              old.start(), old.end(), Math.min(old.first(), time), Math.max(old.last(), time), sum);
      total = buckets.length == 1 ? sum : total.plus(amount);
      return;
    }
    Period period = periodAt(time, zone);
    Bucket bucket = new Bucket(period.start(), period.end(), time, time, amount);
    if (freesAt(bucket) > now) {
      Bucket[] grown = Arrays.copyOf(buckets, buckets.length + 1);
      System.arraycopy(buckets, index + 1, grown, index + 2, buckets.length - index - 1);
      grown[index + 1] = bucket;
      buckets = grown;
      total = total.plus(amount);
    }
  }

  void dropEnded(long now) {
    int ended = 0;
    for (; ended < buckets.length && freesAt(buckets[ended]) <= now; ended++) {
      total = total.minus(buckets[ended].amount());
    }
    if (ended > 0) {
      buckets = Arrays.copyOfRange(buckets, ended, buckets.length);
    }
  }

  /** A counter of another shape that holds as much of this one's usage as surely belongs in it. */
  Counter recast(Shape other, ZoneId zone, long now) {
    Counter recast = new Counter(other, List.of(), now);
    Window window = other.window();
    boolean sliding = window.linger() > 0;
    for (Bucket bucket : buckets) {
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

  private int floorIndex(long time) {
    int index = buckets.length - 1;
    while (index >= 0 && buckets[index].start() > time) {
      index--;
    }
    return index;
  }
}
