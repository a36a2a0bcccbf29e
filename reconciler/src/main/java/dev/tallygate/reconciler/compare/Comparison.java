package dev.tallygate.reconciler.compare;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.ContentHash;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.ReadLedgerRequest;
import dev.tallygate.v1.RecordedEvent;
import dev.tallygate.v1.UsageEvent;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sets a file's rows against ledger entries: first all {@link #row}s, then all {@link #entry}s.
 * Only the file's teams and metrics are compared, and only its sources if it names any.
 */
public final class Comparison {
  private static final String SOURCE = "tallygate.reconcile";
  private static final String CORRECTS_SOURCE = "corrects_source";
  private static final String CORRECTS_ID = "corrects_id";
  private static final int MAX_ITEMS = 1_000_000;

  /** Two parties may time one call differently, such as by its start and by its end. */
  private static final long SKEW = Duration.ofDays(2).toMillis();

  /**
   * What is compared with what.
   *
   * @param zone that in which days are counted
   * @param where what a ledger entry's dimensions must be for the file to speak of it
   * @param from null for the file's first row, or that row's day
   * @param to left out; null for just after the file's last row, or that row's day
   */
  public record Terms(
      boolean byId,
      ZoneId zone,
      Map<String, String> where,
      @Nullable Long from,
      @Nullable Long to) {}

  private record Key(String team, String source, String name) {}

  /** One id, or one day. */
  private static final class Item {
    private final UsageEvent first;
    private final long line;
    private final Map<String, Amount> file = new TreeMap<>();
    private final Map<String, Amount> ledger = new TreeMap<>();
    private @Nullable UsageEvent firstEntry;
    private int entries;

    Item(UsageEvent first, long line) {
      this.first = first;
      this.line = line;
    }
  }

  private final Terms terms;
  private final Map<Key, Item> items = new LinkedHashMap<>();
  private final Map<String, Set<String>> metricsByTeam = new HashMap<>();
  private final Map<String, Map<String, String>> corrections = new HashMap<>();
  private final NavigableSet<String> sources = new TreeSet<>();
  private final LongSummaryStatistics times = new LongSummaryStatistics();

  /**
   * The ledger works these out where a row leaves them out, so a day's sum needs them in every row.
   */
  private final Set<String> notInEveryRow = new HashSet<>();

  public Comparison(Terms terms) {
    this.terms = terms;
  }

  /** Takes a row of the file, whose {@code amounts} include those of a provider's response. */
  public void row(long line, UsageEvent event, Map<String, Amount> amounts) {
    if (!event.hasTime()) {
      throw Refusal.invalid("missing_field", "time: is required to compare; see --time");
    }
    long time = ProtoTimes.millis(event.getTime());
    boolean within =
        (terms.from() == null || time >= terms.from()) && (terms.to() == null || time < terms.to());
    Key key = key(event.getTeam(), event.getSource(), event.getId(), time);
    Item item = items.get(key);
    if (terms.byId() && item != null) {
      if (!item.file.equals(amounts)) {
        throw Refusal.invalid(
            "id_conflict",
            "id "
                + Refusal.quote(event.getId())
                + " is on line "
                + item.line
                + " too, with other quantities");
      }
      return;
    }
    times.accept(time);
    sources.add(event.getSource());
    metricsByTeam
        .computeIfAbsent(event.getTeam(), team -> new TreeSet<>())
        .addAll(amounts.keySet());
    Stream.of(Metric.COST, Metric.TOKENS)
        .filter(metric -> !amounts.containsKey(metric))
        .forEach(notInEveryRow::add);
    if (within || terms.byId()) {
      Item row = item != null ? item : add(key, new Item(event, line));
      amounts.forEach((metric, amount) -> row.file.merge(metric, amount, Amount::plus));
    }
  }

  private Key key(String team, String source, String id, long time) {
    return terms.byId() ? new Key(team, source, id) : new Key(team, "", day(time).toString());
  }

  private Item add(Key key, Item item) {
    if (items.size() == MAX_ITEMS) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_large",
          "at most "
              + MAX_ITEMS
              + " ids or days are compared at once; split the file, or pass --by day");
    }
    items.put(key, item);
    return item;
  }

  private LocalDate day(long time) {
    return LocalDate.ofInstant(Instant.ofEpochMilli(time), terms.zone());
  }

  private long start(LocalDate day) {
    return day.atStartOfDay(terms.zone()).toInstant().toEpochMilli();
  }

  public boolean isEmpty() {
    return metricsByTeam.isEmpty();
  }

  public long from() {
    return terms.from() != null
        ? terms.from()
        : terms.byId() ? times.getMin() : start(day(times.getMin()));
  }

  public long to() {
    return terms.to() != null
        ? terms.to()
        : terms.byId() ? times.getMax() + 1 : start(day(times.getMax()).plusDays(1));
  }

  /** What to ask the ledger for, once all rows are in. */
  public ReadLedgerRequest request() {
    long margin = terms.byId() ? SKEW : 0;
    return ReadLedgerRequest.newBuilder()
        .setTeam(metricsByTeam.size() == 1 ? metricsByTeam.keySet().iterator().next() : "")
        .setFrom(ProtoTimes.of(from() - margin))
        .setTo(ProtoTimes.of(to() + margin))
        .build();
  }

  private boolean covers(long time) {
    return time >= from() && time < to();
  }

  private boolean anySource() {
    return sources.last().isEmpty();
  }

  public void entry(RecordedEvent entry) {
    // An earlier correction is part of what it corrected.
    Map<String, String> corrects = entry.getSource().equals(SOURCE) ? correctsOf(entry) : Map.of();
    String source = corrects.getOrDefault(CORRECTS_SOURCE, entry.getSource());
    if (!metricsByTeam.containsKey(entry.getTeam())
        || (!anySource() && !sources.contains(source))) {
      return;
    }
    long time = ProtoTimes.millis(entry.getTime());
    String id = corrects.getOrDefault(CORRECTS_ID, entry.getId());
    Key key = key(entry.getTeam(), anySource() ? "" : source, id, time);
    Item item = items.get(key);
    boolean spokenOf =
        covers(time) && entry.getDimensionsMap().entrySet().containsAll(terms.where().entrySet());
    if (!spokenOf && (item == null || !terms.byId())) {
      return;
    }
    if (item == null || item.firstEntry == null) {
      UsageEvent first =
          UsageEvent.newBuilder()
              .setTeam(entry.getTeam())
              .setSource(source)
              .setId(id)
              .setUser(entry.getUser())
              .setTime(entry.getTime())
              .putAllDimensions(entry.getDimensionsMap())
              .build();
      item = item == null ? add(key, new Item(first, 0)) : item;
      item.firstEntry = first;
    }
    item.entries++;
    for (Map.Entry<String, String> quantity : entry.getQuantitiesMap().entrySet()) {
      item.ledger.merge(
          quantity.getKey(), Amount.of(new BigDecimal(quantity.getValue())), Amount::plus);
    }
  }

  /** A reversal does not repeat metadata, so what a correction corrects is remembered by its id. */
  private Map<String, String> correctsOf(RecordedEvent entry) {
    return corrections.computeIfAbsent(entry.getId(), id -> entry.getMetadataMap());
  }

  /** How many ids or days were set side by side. */
  public long compared() {
    return items.values().stream().filter(this::isCovered).count();
  }

  private boolean isCovered(Item item) {
    return covers(ProtoTimes.millis(item.first.getTime()));
  }

  public List<Difference> differences() {
    List<Difference> differences = new ArrayList<>();
    items.forEach(
        (key, item) -> {
          Set<String> metrics =
              terms.byId() && item.line > 0
                  ? item.file.keySet()
                  : new TreeSet<>(metricsByTeam.getOrDefault(key.team(), Set.of()));
          if (!terms.byId()) {
            metrics.removeAll(notInEveryRow);
          }
          Map<String, Amount> file = only(metrics, item.file);
          Map<String, Amount> ledger = only(metrics, item.ledger);
          if (isCovered(item) && !file.equals(ledger)) {
            Difference.Kind kind =
                item.line == 0
                    ? Difference.Kind.EXTRA
                    : item.entries == 0 ? Difference.Kind.MISSING : Difference.Kind.DIFFERING;
            // Under its own id, a missing event is a duplicate if it should still arrive.
            boolean imports = terms.byId() && kind == Difference.Kind.MISSING;
            UsageEvent remedy =
                imports
                    ? item.first.toBuilder()
                        .putAllDimensions(
                            EventRules.overlay(terms.where(), item.first.getDimensionsMap()))
                        .build()
                    : correction(key, item, metrics);
            differences.add(
                new Difference(
                    kind,
                    key.team(),
                    terms.byId() ? "id " + Refusal.quote(key.name()) : key.name(),
                    item.line,
                    file,
                    ledger,
                    remedy,
                    imports));
          }
        });
    return differences;
  }

  private static Map<String, Amount> only(Set<String> metrics, Map<String, Amount> amounts) {
    Map<String, Amount> kept = new TreeMap<>();
    metrics.forEach(metric -> kept.put(metric, amounts.getOrDefault(metric, Amount.ZERO)));
    return kept;
  }

  private UsageEvent correction(Key key, Item item, Set<String> compared) {
    Set<String> metrics = new HashSet<>(compared);
    if (terms.byId() && item.line == 0) {
      // What did not happen goes altogether, at the cost that it was given.
      metrics.addAll(item.ledger.keySet());
      metrics.add(Metric.COST);
    }
    Map<String, String> changes = new HashMap<>();
    only(metrics, item.file)
        .forEach(
            (metric, amount) ->
                changes.put(
                    metric,
                    amount.minus(item.ledger.getOrDefault(metric, Amount.ZERO)).toString()));
    UsageEvent.Builder correction =
        terms.byId() && item.firstEntry != null
            ? item.firstEntry.toBuilder()
                .putMetadata(CORRECTS_SOURCE, item.firstEntry.getSource())
                .putMetadata(CORRECTS_ID, key.name())
            : UsageEvent.newBuilder()
                .setTeam(key.team())
                .setTime(item.first.getTime())
                .putAllDimensions(terms.where())
                .putMetadata(CORRECTS_SOURCE, sources.first());
    // The same finding has the same id, so that two runs at once correct it once.
    byte[] id =
        new ContentHash()
            .add(key.source())
            .add(key.name())
            .add(correction.getMetadataMap())
            .add(correction.getDimensionsMap())
            .add(changes)
            .add(Integer.toString(item.entries))
            .bytes();
    return correction
        .setSource(SOURCE)
        .setId(HexFormat.of().formatHex(id))
        .putAllQuantities(changes)
        .build();
  }
}
