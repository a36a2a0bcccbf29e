package dev.tallygate.reconciler.sync;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Copy;
import dev.tallygate.reconciler.database.Jsonb;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.database.Sums;
import dev.tallygate.reconciler.feed.Feed;
import dev.tallygate.reconciler.feed.Item;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Adds ledger entries to the aggregates. They are summed here at the finest grain and copied once,
 * and Postgres derives the coarser grains.
 */
public final class AggregateWriter implements Feed.Writer<LedgerEntry> {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  private record Slice(
      String team,
      long hour,
      String user,
      String source,
      Map<String, String> dimensions,
      boolean unpriced) {
    static Slice of(Event event) {
      return new Slice(
          event.team(),
          event.time() - Math.floorMod(event.time(), HOUR),
          requireNonNullElse(event.attribute(Event.USER), ""),
          event.identity().source(),
          event.dimensions(),
          event.provenance().unpriced());
    }
  }

  /** Unbounded numbers, since the sum of many valid amounts need not be one. */
  private static final class Sum {
    private BigDecimal value = BigDecimal.ZERO;
    private BigDecimal moment = BigDecimal.ZERO;
  }

  private final Supplier<Policy> policy;

  public AggregateWriter(Supplier<Policy> policy) {
    this.policy = policy;
  }

  @Override
  public void write(Connection connection, List<Item<LedgerEntry>> batch) throws SQLException {
    Map<Slice, Map<String, Sum>> slices = sum(batch);
    Partitions.USAGE_HOURLY.ensure(connection, slices.keySet().stream().mapToLong(Slice::hour));
    Partitions.USAGE_DETAIL.ensure(connection, slices.keySet().stream().mapToLong(Slice::hour));
    Sql.execute(
        connection,
        """
        set local work_mem = '64MB';
        create temp table if not exists usage_batch (like usage_detail, moment numeric) on commit delete rows
        """);
    boolean levels = false;
    try (Copy copy = new Copy(connection, "usage_batch (" + Sums.DETAIL_KEY + ", value, moment)")) {
      for (Map.Entry<Slice, Map<String, Sum>> each : slices.entrySet()) {
        Slice slice = each.getKey();
        String hour = Instant.ofEpochMilli(slice.hour()).toString();
        String dimensions = Jsonb.of(slice.dimensions());
        for (Map.Entry<String, Sum> metric : each.getValue().entrySet()) {
          Sum sum = metric.getValue();
          levels |= sum.moment.signum() != 0;
          copy.row(
              slice.team(),
              metric.getKey(),
              hour,
              slice.user(),
              slice.source(),
              dimensions,
              slice.unpriced(),
              sum.value,
              sum.moment);
        }
      }
    }
    Sums.USAGE_DETAIL.add(connection, "table usage_batch");
    Sums.USAGE_HOURLY.add(connection, rollUp("hour"));
    Sums.USAGE_DAILY.add(connection, rollUp("hour::date as day"));
    Sums.USAGE_MONTHLY.add(connection, rollUp("date_trunc('month', hour)::date as month"));
    if (levels) {
      Sums.LEVEL_MOMENTS.add(
          connection,
          "select " + Sums.DETAIL_KEY + ", moment as value from usage_batch where moment <> 0");
    }
  }

  private static String rollUp(String period) {
    return "select team_id, "
        + period
        + ", metric, sum(value) as value from usage_batch group by 1, 2, 3";
  }

  private Map<Slice, Map<String, Sum>> sum(List<Item<LedgerEntry>> batch) {
    Metrics metrics = policy.get().metrics();
    Map<Slice, Map<String, Sum>> slices = new LinkedHashMap<>();
    for (Item<LedgerEntry> item : batch) {
      Event event = item.value().event();
      Map<String, Sum> sums = slices.computeIfAbsent(Slice.of(event), slice -> new HashMap<>());
      event
          .quantities()
          .forEach(
              (metric, amount) -> {
                Sum sum = sums.computeIfAbsent(metric, name -> new Sum());
                sum.value = sum.value.add(amount.toBigDecimal());
                if (metrics.kind(metric) == Metric.Kind.LEVEL) {
                  sum.moment =
                      sum.moment.add(
                          amount.toBigDecimal().multiply(BigDecimal.valueOf(event.time())));
                }
              });
    }
    return slices;
  }
}
