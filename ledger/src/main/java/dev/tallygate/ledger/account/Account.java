package dev.tallygate.ledger.account;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.Team;
import dev.tallygate.ledger.window.Window;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All that is remembered about one scope. Not thread-safe. */
public final class Account {
  /** How long a counter goes on counting after the last limit that needed it has gone. */
  private static final long UNWANTED_FOR = Duration.ofDays(32).toMillis();

  /**
   * How much of a grant has been used in its current period.
   *
   * @param carried what was rolled over into that period
   */
  public record GrantUse(long periodStart, Amount carried, Amount spent) {}

  /**
   * The alerts already sent for a limit in a period.
   *
   * @param max the maximum that they were about
   * @param share the highest threshold among them
   */
  public record AlertMark(long periodStart, Amount max, Amount share, boolean forecast) {}

  private static final Counter[] NONE = {};

  private final Map<String, Counter[]> counters = new HashMap<>(4);
  private Map<String, Long> blocks = Map.of();
  private Map<String, GrantUse> grants = Map.of();
  private Map<String, AlertMark> marks = Map.of();
  private long clock;

  public Account() {}

  public Account(
      long clock,
      Map<String, List<Counter>> counters,
      Map<String, Long> blocks,
      Map<String, GrantUse> grants,
      Map<String, AlertMark> marks) {
    this.clock = clock;
    counters.forEach((metric, list) -> this.counters.put(metric, list.toArray(NONE)));
    this.blocks = Map.copyOf(blocks);
    this.grants = Map.copyOf(grants);
    this.marks = Map.copyOf(marks);
  }

  public Account copy() {
    Account copy = new Account(clock, Map.of(), blocks, grants, marks);
    counters.forEach(
        (metric, kept) -> {
          Counter[] copies = new Counter[kept.length];
          for (int i = 0; i < kept.length; i++) {
            copies[i] = kept[i].copy();
          }
          copy.counters.put(metric, copies);
        });
    return copy;
  }

  /** The latest time at which anything was posted. Time never runs back past it. */
  public long clock() {
    return clock;
  }

  /** Whether nothing was ever posted to it. */
  public boolean isNew() {
    return clock == 0;
  }

  /** The given time, unless that has stepped back. */
  public long timeAt(long now) {
    return Math.max(clock, now);
  }

  public void advanceTo(long now) {
    clock = timeAt(now);
  }

  public Map<String, List<Counter>> counters() {
    Map<String, List<Counter>> lists = new HashMap<>();
    counters.forEach((metric, kept) -> lists.put(metric, List.of(kept)));
    return lists;
  }

  /** The end of each limit's cooling-off period. */
  public Map<String, Long> blocks() {
    return blocks;
  }

  public Map<String, GrantUse> grants() {
    return grants;
  }

  public Map<String, AlertMark> marks() {
    return marks;
  }

  public void block(String limit, long until) {
    blocks = with(blocks, limit, until);
  }

  public void use(String grant, GrantUse use) {
    grants = with(grants, grant, use);
  }

  public void mark(String limit, AlertMark mark) {
    marks = with(marks, limit, mark);
  }

  /**
   * The counter of this shape, to read. If there is none yet, it is made from whichever other
   * counter knows most about the window, which is how a new limit sees the usage so far.
   */
  public Counter counter(String metric, Shape shape, ZoneId zone, long now) {
    Counter[] kept = counters.getOrDefault(metric, NONE);
    Counter found = find(kept, shape);
    if (found != null) {
      return found;
    }
    Counter best = new Counter(shape, List.of(), now);
    // A window that starts at a change starts empty, even of usage in that same millisecond.
    if (shape.since() == 0) {
      for (Counter other : kept) {
        if (other.shape().where().equals(shape.where())) {
          Counter recast = other.recast(shape, zone, now);
          best = best.isEmpty() || recast.used(now).exceeds(best.used(now)) ? recast : best;
        }
      }
    }
    return best;
  }

  /** Makes sure that the next {@link #add} reaches a counter of this shape. */
  public void keep(String metric, Shape shape, ZoneId zone, long now) {
    keep(metric, List.of(shape), zone, now);
  }

  public void keep(String metric, List<Shape> shapes, ZoneId zone, long now) {
    Counter[] kept = counters.getOrDefault(metric, NONE);
    for (int i = 0; i < shapes.size(); i++) {
      Shape shape = shapes.get(i);
      // They were most likely added in this order.
      Counter counter =
          i < kept.length && kept[i].shape().equals(shape) ? kept[i] : find(kept, shape);
      if (counter == null) {
        counter = counter(metric, shape, zone, now);
        kept = Arrays.copyOf(kept, kept.length + 1);
        kept[kept.length - 1] = counter;
        counters.put(metric, kept);
      }
      counter.want(now);
    }
  }

  /** Adds usage to every counter of the metric that covers the event. */
  public void add(String metric, Amount amount, Event event, ZoneId zone, long now) {
    for (Counter counter : counters.getOrDefault(metric, NONE)) {
      if (counter.shape().covers(event)) {
        counter.add(event.time(), amount, zone, now);
      }
    }
  }

  /** Forgets ended periods, and whatever else can no longer affect a decision. */
  public void prune(Scope scope, Policy policy, long now) {
    Team team = policy.team(scope.team());
    counters.replaceAll(
        (metric, kept) ->
            // Lifetime totals stay; the whole of a run, like any other dimension value, is
            // forgotten once idle.
            pruned(
                kept,
                scope.isTeam()
                    || scope.isUser()
                    || policy.metrics().kind(metric) == Metric.Kind.LEVEL,
                now));
    counters.values().removeIf(kept -> kept.length == 0);
    blocks = retain(blocks, entry -> entry.getValue() > now);
    marks = retain(marks, entry -> entry.getValue().periodStart() > now - 2 * UNWANTED_FOR);
    grants =
        retain(
            grants,
            entry -> team.grants().stream().anyMatch(grant -> grant.id().equals(entry.getKey())));
  }

  public boolean isEmpty() {
    return counters.isEmpty() && blocks.isEmpty() && grants.isEmpty();
  }

  private static Counter[] pruned(Counter[] kept, boolean lasting, long now) {
    int left = 0;
    for (Counter counter : kept) {
      counter.dropEnded(now);
      boolean lifetime = lasting && counter.shape().window() == Window.Untimed.NONE;
      if (!counter.isEmpty() && (lifetime || counter.wantedAt() >= now - UNWANTED_FOR)) {
        kept[left++] = counter;
      }
    }
    return left == kept.length ? kept : Arrays.copyOf(kept, left);
  }

  private static @Nullable Counter find(Counter[] kept, Shape shape) {
    for (Counter counter : kept) {
      if (counter.shape().equals(shape)) {
        return counter;
      }
    }
    return null;
  }

  private static <V> Map<String, V> with(Map<String, V> map, String key, V value) {
    Map<String, V> changed = new HashMap<>(map);
    changed.put(key, value);
    return Map.copyOf(changed);
  }

  private static <V> Map<String, V> retain(
      Map<String, V> map, Predicate<Map.Entry<String, V>> keep) {
    return map.isEmpty()
        ? map
        : map.entrySet().stream()
            .filter(keep)
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
  }
}
