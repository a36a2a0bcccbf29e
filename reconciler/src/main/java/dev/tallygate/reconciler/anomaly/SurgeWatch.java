package dev.tallygate.reconciler.anomaly;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.feed.Follower;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecords;

/**
 * The live look: holds each running hour's total, as the fold publishes it, against the detector's
 * ceiling for that hour. Only the ceilings are kept, a few numbers for each active team.
 */
public final class SurgeWatch implements Follower.Handler {
  public static final String GROUP = "tallygate-surges";
  public static final List<String> TOPICS = List.of(Topics.TOTALS);

  private static final int MOST_TEAMS = 100_000;

  /** Late usage changes a team's past, which is read again when Postgres should have it. */
  private static final long SYNC_TIME = Duration.ofSeconds(10).toMillis();

  private static final int MOST_UNSETTLED = 10_000;

  /** Reads the ended hours of some teams. */
  interface Past {
    List<HourlySeries> of(Collection<String> teams, long now);
  }

  private record Outlooks(long until, Map<String, HourlySeries.Outlook> byMetric) {}

  private final Cache<String, Outlooks> outlooks =
      Caffeine.newBuilder().maximumSize(MOST_TEAMS).executor(Runnable::run).build();

  /** Totals that were judged against a past that may have been incomplete, to be judged again. */
  private final Map<String, DayTotals> unsettled = new HashMap<>();

  private final Past past;
  private final Function<Alert, CompletableFuture<Void>> raise;
  private final Clock clock;

  public SurgeWatch(
      Database database,
      Supplier<Policy> policies,
      Function<Alert, CompletableFuture<Void>> raise,
      Clock clock) {
    this(
        (teams, now) -> HourlyUsage.read(database, teams, policies.get().metrics(), now),
        raise,
        clock);
  }

  SurgeWatch(Past past, Function<Alert, CompletableFuture<Void>> raise, Clock clock) {
    this.past = past;
    this.raise = raise;
    this.clock = clock;
  }

  @Override
  public void take(ConsumerRecords<byte[], byte[]> records) {
    take(Follower.read(records, Formats.BUILT_IN.totals(), HourlySeries.hourOf(clock.millis())));
  }

  void take(List<DayTotals> totals) {
    long now = clock.millis();
    LocalDate today = LocalDate.ofInstant(Instant.ofEpochMilli(now), ZoneOffset.UTC);
    unsettled.values().removeIf(day -> !day.day().equals(today));
    Map<String, DayTotals> latest = new LinkedHashMap<>();
    unsettled.values().stream()
        .filter(day -> isStale(day.team(), now))
        .forEach(day -> latest.put(day.team(), day));
    for (DayTotals day : totals) {
      if (day.day().equals(today)) {
        latest.put(day.team(), day);
      } else {
        outlooks
            .asMap()
            .computeIfPresent(
                day.team(),
                (team, kept) ->
                    new Outlooks(Math.min(kept.until(), now + SYNC_TIME), kept.byMetric()));
      }
    }
    List<DayTotals> days = List.copyOf(latest.values());
    for (int i = 0; i < days.size(); i += HourlyUsage.BATCH) {
      List<DayTotals> batch = days.subList(i, Math.min(days.size(), i + HourlyUsage.BATCH));
      refresh(batch, now);
      batch.forEach(day -> judge(day, now));
    }
  }

  private boolean isStale(String team, long now) {
    Outlooks kept = outlooks.getIfPresent(team);
    return kept == null || kept.until() <= now;
  }

  private void refresh(List<DayTotals> days, long now) {
    Map<String, Outlooks> fresh = new HashMap<>();
    for (DayTotals day : days) {
      if (isStale(day.team(), now)) {
        // A team's first totals may have come with its history, which Postgres then still lacks.
        long hourEnd = HourlySeries.hourOf(now) + HourlySeries.HOUR;
        fresh.put(
            day.team(),
            new Outlooks(
                outlooks.getIfPresent(day.team()) == null
                    ? Math.min(hourEnd, now + SYNC_TIME)
                    : hourEnd,
                new HashMap<>()));
      }
    }
    if (!fresh.isEmpty()) {
      past.of(fresh.keySet(), now)
          .forEach(
              series ->
                  requireNonNull(fresh.get(series.team()))
                      .byMetric()
                      .put(series.metric(), series.outlook()));
      outlooks.putAll(fresh);
    }
  }

  private void judge(DayTotals day, long now) {
    Outlooks kept = outlooks.getIfPresent(day.team());
    unsettled.remove(day.team());
    if (kept == null) {
      return;
    }
    if (kept.until() < HourlySeries.hourOf(now) + HourlySeries.HOUR
        && unsettled.size() < MOST_UNSETTLED) {
      unsettled.put(day.team(), day);
    }
    int hourOfDay = Instant.ofEpochMilli(now).atOffset(ZoneOffset.UTC).getHour();
    day.hours()
        .forEach(
            (metric, hours) -> {
              HourlySeries.Outlook outlook = kept.byMetric().get(metric);
              if (outlook != null) {
                double used = hours.get(hourOfDay).toBigDecimal().doubleValue();
                if (used > outlook.ceiling()) {
                  Verdict verdict =
                      new Verdict(
                          outlook.expected(), Detector.score(used / outlook.ceiling()), true);
                  raise
                      .apply(
                          HourlySeries.finding(
                              day.team(), metric, HourlySeries.hourOf(now), used, verdict))
                      .join();
                  kept.byMetric().remove(metric);
                }
              }
            });
  }
}
