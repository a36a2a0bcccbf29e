package dev.tallygate.reconciler.query;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Jsonb;
import dev.tallygate.reconciler.database.Query;
import dev.tallygate.v1.Overview;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The current UTC day at a glance. */
final class Today {
  private Today() {}

  static Overview.Builder overview(Connection connection, Viewer viewer, LocalDate day)
      throws SQLException {
    Query today = new Query().add("where day = ?", day).add(viewer.conditions());
    return Overview.newBuilder()
        .setDay(day.toString())
        .putAllUsage(totals(connection, new Query().add("usage_daily").add(today)))
        .putAllMonthUsage(
            totals(
                connection,
                new Query()
                    .add("usage_monthly where month = ?", day.withDayOfMonth(1))
                    .add(viewer.conditions())))
        .setActiveTeams(
            new Query()
                .add("select count(distinct team_id) from usage_daily")
                .add(today)
                .rows(connection, row -> row.getInt(1))
                .get(0))
        .addAllTopTeams(
            new Query()
                .add(
                    """
            select team_id, jsonb_object_agg(metric, value) filter (where metric in ('cost', 'llm_tokens', 'requests')) from usage_daily
            """)
                .add(today)
                .add(
                    """
            group by team_id order by sum(value) filter (where metric = 'cost') desc nulls last,
              sum(value) filter (where metric = 'llm_tokens') desc nulls last, sum(value) filter (where metric = 'requests') desc nulls last, team_id limit 10
            """)
                .rows(
                    connection,
                    row ->
                        Overview.TeamUsage.newBuilder()
                            .setTeam(row.getString(1))
                            .putAllUsage(Jsonb.read(requireNonNullElse(row.getString(2), "{}")))
                            .build()))
        .setAllowed(decisions(connection, today, List.of("consumed", "reserved")))
        .setDenied(decisions(connection, today, List.of("denied")))
        .addAllDenials(
            new Query()
                .add("select code, sum(value) from decisions_daily")
                .add(today)
                .add("and outcome = 'denied' group by 1 order by 2 desc, 1 limit 100")
                .rows(
                    connection,
                    row ->
                        Overview.Denials.newBuilder()
                            .setCode(row.getString(1))
                            .setCount(row.getLong(2))
                            .build()))
        .addAllUnpriced(
            new Query()
                .add(
                    """
            select coalesce(dimensions ->> 'model', ''), sum(value) as tokens from usage_detail
            where unpriced and metric = 'llm_tokens' and hour >= ? and hour < ?
            """,
                    day,
                    day.plusDays(1))
                .add(viewer.conditions())
                .add("group by 1 order by 2 desc, 1 limit 100")
                .rows(
                    connection,
                    row ->
                        Overview.Unpriced.newBuilder()
                            .setModel(row.getString(1))
                            .setTokens(Columns.decimal(row, "tokens"))
                            .build()));
  }

  private static Map<String, String> totals(Connection connection, Query from) throws SQLException {
    return new Query()
            .add("select metric, sum(value) as value from")
            .add(from)
            .add("group by 1")
            .rows(connection, row -> Map.entry(row.getString(1), Columns.decimal(row, "value")))
            .stream()
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  private static long decisions(Connection connection, Query today, List<String> outcomes)
      throws SQLException {
    return new Query()
        .add("select sum(value) from decisions_daily")
        .add(today)
        .and("outcome = any (?)", outcomes)
        .rows(connection, row -> row.getLong(1))
        .get(0);
  }
}
