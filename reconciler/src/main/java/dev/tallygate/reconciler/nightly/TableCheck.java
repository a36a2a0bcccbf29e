package dev.tallygate.reconciler.nightly;

import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.database.Sums;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;

/**
 * Compares one table with the recount on the days in {@code checked}, records what differs and
 * repairs it.
 *
 * @param expected a query for what the table should hold on those days
 * @param found a query for what it holds
 * @param day the day of a row, in SQL
 * @param detail the rest of a row's key as text, in SQL
 */
record TableCheck(Sums table, String expected, String found, String day, String detail) {
  private static final String SLICE =
      """
      concat_ws(' ', to_char(hour, 'HH24:MI'), 'user=' || nullif(user_id, ''), 'source=' || nullif(source, ''), nullif(dimensions::text, '{}'))
      """;
  private static final String MONTHS =
      "(select distinct team_id, date_trunc('month', day)::date as month from checked)";

  /** The days of a month that the ledger no longer has are taken as they stand. */
  private static final String RECOUNTED_MONTHS =
      """
      select team_id, metric, month, sum(value) as value from %s c, installation, lateral (
        select metric, value from recount_daily
        where team_id = c.team_id and day >= greatest(month, first_whole_day) and day < (month + interval '1 month')::date
        union all
        select metric, value from usage_daily
        where month < first_whole_day and team_id = c.team_id and day >= month and day < least(first_whole_day, (month + interval '1 month')::date)
        offset 0) days
      group by 1, 2, 3 having sum(value) <> 0
      """
          .formatted(MONTHS);

  static final List<TableCheck> ALL =
      List.of(
          new TableCheck(Sums.USAGE_DAILY, days("recount_daily"), days("usage_daily"), "day", "''"),
          new TableCheck(
              Sums.USAGE_MONTHLY,
              RECOUNTED_MONTHS,
              rows(MONTHS, "usage_monthly", "month = c.month"),
              "month",
              "''"),
          new TableCheck(
              Sums.USAGE_HOURLY,
              "select team_id, metric, hour, sum(value) as value from ("
                  + hours("recount_detail")
                  + ") slices group by 1, 2, 3 having sum(value) <> 0",
              hours("usage_hourly"),
              "hour::date",
              "to_char(hour, 'HH24:MI')"),
          new TableCheck(
              Sums.USAGE_DETAIL,
              hours("recount_detail"),
              hours("usage_detail"),
              "hour::date",
              SLICE),
          new TableCheck(
              Sums.LEVEL_MOMENTS,
              hours("recount_moments"),
              hours("level_moments"),
              "hour::date",
              SLICE));

  private static String days(String table) {
    return rows("checked", table, "day = c.day");
  }

  static String hours(String table) {
    return rows("checked", table, "hour >= c.day::timestamptz and hour < (c.day + 1)::timestamptz");
  }

  /**
   * {@code offset 0} keeps this a look-up for each day, so that its cost does not follow the
   * table's size.
   */
  private static String rows(String periods, String table, String within) {
    return "select t.* from %s c, lateral (select * from %s where team_id = c.team_id and %s offset 0) t"
        .formatted(periods, table, within);
  }

  void run(Connection connection, long run) throws SQLException {
    long drifted =
        Sql.update(
            connection,
            """
        create temp table drift as
        select %1$s, e.value as expected, f.value as found from (%2$s) e full join (%3$s) f using (%1$s)
        where e.value is distinct from f.value
        """
                .formatted(table.key(), expected, found));
    if (drifted > 0) {
      Drift.record(
          connection,
          run,
          table.table(),
          drifted,
          true,
          "select team_id, metric, "
              + day
              + " as day, "
              + detail
              + " as detail, expected, found from drift");
      List<LocalDate> days =
          Sql.query(
              connection,
              "select distinct " + day + " from drift where found is null",
              row -> row.getObject(1, LocalDate.class));
      Partitions.USAGE_HOURLY.ensure(connection, days);
      Partitions.USAGE_DETAIL.ensure(connection, days);
      table.add(
          connection,
          "select "
              + table.key()
              + ", coalesce(expected, 0) - coalesce(found, 0) as value from drift");
    }
    Sql.execute(connection, "drop table drift");
  }
}
