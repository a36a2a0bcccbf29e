package dev.tallygate.reconciler.anomaly;

import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;

/** Reads series from {@code usage_hourly}. */
final class HourlyUsage {
  /** Teams read at once, which bounds the memory that their series take. */
  static final int BATCH = 50;

  private HourlyUsage() {}

  /** The teams' ended hours of each metric that adds up and has been used enough to be judged. */
  static List<HourlySeries> read(
      Database database, Collection<String> teams, Metrics metrics, long now) {
    long end = HourlySeries.hourOf(now);
    List<String> summed =
        metrics.all().stream()
            .filter(metric -> metric.kind() == Metric.Kind.SUM)
            .map(Metric::name)
            .toList();
    return database.session(
        connection ->
            Sql.query(
                connection,
                """
        select team_id, metric, array_agg(extract(epoch from hour)::bigint * 1000 order by hour),
          array_agg(value::float8 order by hour)
        from usage_hourly where team_id = any(?) and hour >= ? and hour < ? and metric = any(?)
        group by team_id, metric having count(*) >= ?""",
                row -> series(row, end),
                teams,
                HourlySeries.windowStart(now),
                Instant.ofEpochMilli(end),
                summed,
                Detector.LEAST_ACTIVE));
  }

  private static HourlySeries series(ResultSet row, long end) throws SQLException {
    Long[] hours = (Long[]) row.getArray(3).getArray();
    Double[] totals = (Double[]) row.getArray(4).getArray();
    double[] values = new double[(int) ((end - hours[0] - 1) / HourlySeries.HOUR) + 1];
    for (int i = 0; i < hours.length; i++) {
      values[(int) ((hours[i] - hours[0]) / HourlySeries.HOUR)] = totals[i];
    }
    return new HourlySeries(row.getString(1), row.getString(2), hours[0], values);
  }
}
