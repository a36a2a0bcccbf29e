package dev.tallygate.enforcer.quota;

import dev.tallygate.ledger.decision.Denial;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.LimitStatus;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Counts decisions by code, and shows the limits that are closest to being used up. */
public final class DecisionMetrics {
  private static final String ALLOWED = "allowed";
  private static final int SHOWN = 20;
  private static final int MAX_WATCHED = 10_000;
  private static final long LONGEST_RATE_WINDOW = Duration.ofMinutes(10).toSeconds();

  /** A team that has stopped calling stays in view for long enough to raise an alert. */
  private static final Duration REMEMBERED = Duration.ofHours(2);

  private List<Left> shown = List.of();
  private final Map<String, Counter> byCode = new HashMap<>();
  private final Counter other;
  private final MultiGauge remaining;

  /** Each team's latest decision, of those that had one since the last refresh. */
  private final Map<String, Decision> latest = new ConcurrentHashMap<>();

  public DecisionMetrics(MeterRegistry registry) {
    Function<String, Counter> counter =
        code ->
            Counter.builder("tallygate.decisions")
                .description("Admissions and denials")
                .tag("code", code)
                .register(registry);
    Stream.of(
            ALLOWED,
            Denial.RATE_LIMITED,
            Denial.PARALLEL_LIMIT,
            Denial.QUOTA_EXCEEDED,
            Denial.TOKENS_LIMIT,
            Denial.COST_EXCEEDED,
            Denial.ANOMALY_DETECTED)
        .forEach(code -> byCode.put(code, counter.apply(code)));
    other = counter.apply("other");
    remaining =
        MultiGauge.builder("tallygate.quota.remaining.ratio")
            .description("The share left of the fullest limits that were lately called on")
            .register(registry);
  }

  Decision record(String team, Decision decision) {
    byCode.getOrDefault(decision.getAllowed() ? ALLOWED : decision.getCode(), other).increment();
    if (latest.size() < MAX_WATCHED
        || (decision.getWarningsCount() > 0 && latest.size() < 2 * MAX_WATCHED)) {
      latest.put(team, decision);
    }
    return decision;
  }

  /** Picks the limits to show, from those shown before and the decisions since. */
  public void refresh(Instant now) {
    List<Left> all = new ArrayList<>(shown);
    all.removeIf(left -> latest.containsKey(left.team()) || !left.until().isAfter(now));
    latest.forEach(
        (team, decision) ->
            decision.getLimitsList().stream()
                .filter(
                    limit ->
                        limit.getWindowSeconds() > LONGEST_RATE_WINDOW
                            && !limit.getMax().equals(Responses.UNLIMITED)
                            && !limit.getMax().equals("0"))
                .forEach(limit -> all.add(Left.of(team, limit, now))));
    latest.clear();
    shown = all.stream().sorted(Comparator.comparingDouble(Left::share)).limit(SHOWN).toList();
    remaining.register(
        shown.stream()
            .<MultiGauge.Row<?>>map(
                left ->
                    MultiGauge.Row.of(
                        Tags.of("team", left.team(), "limit", left.limit()), left.share()))
            .toList(),
        true);
  }

  private record Left(String team, String limit, double share, Instant until) {
    static Left of(String team, LimitStatus limit, Instant now) {
      Instant stale = now.plus(REMEMBERED);
      Instant reset =
          limit.hasResetsAt() ? Instant.ofEpochSecond(limit.getResetsAt().getSeconds()) : stale;
      return new Left(
          team,
          limit.getName(),
          Double.parseDouble(limit.getRemaining()) / Double.parseDouble(limit.getMax()),
          reset.isBefore(stale) ? reset : stale);
    }
  }
}
