package dev.tallygate.reconciler.query;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Meter;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Page;
import dev.tallygate.reconciler.database.Query;
import dev.tallygate.reconciler.database.Sums;
import dev.tallygate.v1.QueryUsageRequest;
import dev.tallygate.v1.QueryUsageResponse;
import dev.tallygate.v1.UsageRow;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One question about usage, answered from the coarsest table that can. */
final class UsageQuery {
  private static final int MOST_ROWS = 100_000;
  private static final String TOTAL = "total";
  private static final List<String> WINDOWS = List.of("hour", "day", "week", "month", TOTAL);

  private final String metric;
  private final String window;
  private final Span span;
  private final Slicing slicing;
  private final Page page;
  private final boolean paged;
  private final List<String> levels;
  private final @Nullable Meter meter;
  private final Instant now;

  UsageQuery(Viewer viewer, QueryUsageRequest request, Policy policy, Instant now) {
    this.now = now;
    metric = Fields.optional("metric", request.getMetric(), Fields.MAX_NAME);
    window = request.getWindow().isEmpty() ? "day" : request.getWindow().toLowerCase(Locale.ROOT);
    if (!WINDOWS.contains(window)) {
      throw Refusal.invalid(
          "invalid_field",
          "window: " + Refusal.quote(window) + " is not one of " + String.join(", ", WINDOWS));
    }
    span = Span.parse(request.getFrom(), request.getTo()).inWholeHours();
    List<Map.Entry<String, String>> where =
        new ArrayList<>(request.getWhereList().stream().map(UsageQuery::condition).toList());
    if (!viewer.user().isEmpty()) {
      where.add(Map.entry(Event.USER, viewer.user()));
    }
    slicing = new Slicing(viewer.teams(), where, groupBy(request));
    page = Page.of(request.getPageSize(), request.getPageToken(), MOST_ROWS, MOST_ROWS);
    paged = request.getPageSize() > 0;
    levels = policy.metrics().levels();
    Meter named = policy.meters().get(metric);
    meter = named == null || named.aggregation().addsUp() ? null : named;
  }

  /** Different metrics are never added together. */
  static List<String> groupBy(QueryUsageRequest request) {
    return Slicing.names(
        Stream.concat(
                request.getGroupByList().stream(),
                Stream.of(request.getMetric().isEmpty() ? Slicing.METRIC : ""))
            .toList());
  }

  private static Map.Entry<String, String> condition(String text) {
    int equals = text.indexOf('=');
    if (equals < 1) {
      throw Refusal.invalid(
          "invalid_field", "where: " + Refusal.quote(text) + " is not NAME=VALUE");
    }
    return Map.entry(text.substring(0, equals), text.substring(equals + 1));
  }

  /** A metric that policy no longer declares can still be asked about, if it has history. */
  QueryUsageResponse answer(Connection connection, Metrics declared) throws SQLException {
    Instant origin =
        span.from() != null
            ? span.from()
            : window.equals(TOTAL) ? firstUse(connection) : Instant.EPOCH;
    Query query = new Query();
    if (meter != null) {
      query
          .add("select")
          .add(start("time", origin))
          .add("as start,")
          .add(slicing.groups())
          .add(", " + Readings.aggregate(meter) + " as value, null as unit_hours")
          .add(Readings.from(meter, span, slicing))
          .add("group by 1, 2");
    } else {
      query.add(sums(origin)).add("union all").add(levels(origin));
    }
    List<UsageRow> rows =
        query.add("order by start, groups" + page.clause()).rows(connection, this::row);
    if (rows.isEmpty()
        && !metric.isEmpty()
        && meter == null
        && declared.find(metric) == null
        && !hasHistory(connection)) {
      declared.require("metric", metric);
    }
    if (!paged && rows.size() > page.size()) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_many_rows",
          "The answer has more than "
              + MOST_ROWS
              + " rows. Narrow it, or give pageSize and follow nextPageToken.");
    }
    return QueryUsageResponse.newBuilder()
        .addAllRows(page.rows(rows))
        .setNextPageToken(page.nextToken(rows))
        .build();
  }

  private boolean hasHistory(Connection connection) throws SQLException {
    return !new Query()
        .add("select from usage_monthly where metric = ?", metric)
        .and("team_id = any (?)", slicing.teams())
        .add("limit 1")
        .rows(connection, row -> true)
        .isEmpty();
  }

  private Instant firstUse(Connection connection) throws SQLException {
    Query first =
        meter != null
            ? new Query().add("select min(time)::date").add(Readings.from(meter, span, slicing))
            : new Query()
                .add("select min(day) from usage_daily where true")
                .and("team_id = any (?)", slicing.teams())
                .and("metric = ?", metric);
    return new Query()
        .add("select coalesce((")
        .add(first)
        .add("), current_date)::timestamptz as start")
        .rows(connection, row -> Columns.instant(row, "start"))
        .get(0);
  }

  /** The start of the window in which a time lies. */
  private Query start(String time, Instant origin) {
    return window.equals(TOTAL)
        ? new Query().add("?::timestamptz", origin)
        : new Query().add("date_trunc('" + window + "', " + time + ")");
  }

  private Query sums(Instant origin) {
    boolean daily = !slicing.needsDetail() && !window.equals("hour") && span.isInWholeDays();
    String table = daily ? "usage_daily" : slicing.needsDetail() ? "usage_detail" : "usage_hourly";
    return new Query()
        .add("select")
        .add(start(daily ? "day::timestamptz" : "hour", origin))
        .add("as start,")
        .add(slicing.groups())
        .add(
            ", sum(value) as value, null::numeric as unit_hours from "
                + table
                + " where metric <> all (?)",
            levels)
        .and("metric = ?", metric)
        .and(daily ? "day >= ?::timestamptz::date" : "hour >= ?", span.from())
        .and(daily ? "day < ?::timestamptz::date" : "hour < ?", span.to())
        .add(slicing.conditions())
        .add("group by 1, 2 having sum(value) <> 0");
  }

  /**
   * A level closes a window at the sum of all its changes so far, and has a row for every window up
   * to the present. The amount held is the closing level over the whole window, less each change
   * for the part of the window that came before it.
   */
  private Query levels(Instant origin) {
    List<String> asked =
        levels.stream().filter(level -> metric.isEmpty() || level.equals(metric)).toList();
    ChronoUnit unit = window.equals("hour") ? ChronoUnit.HOURS : ChronoUnit.DAYS;
    Instant present = now.truncatedTo(unit).plus(1, unit);
    Instant end = span.to() == null || span.to().isAfter(present) ? present : span.to();
    String step = "interval '" + (window.equals(TOTAL) ? "10000 years" : "1 " + window) + "'";
    String changes = slicing.needsDetail() ? "usage_detail" : "usage_hourly";
    String columns = slicing.needsDetail() ? Sums.DETAIL_KEY : "team_id, metric, hour";
    return new Query()
        .add(
            """
            select each as start, groups, closing, round((closing * 1000 * extract(epoch from least(each + %s, ?) - greatest(each, ?))
              - case when each = start then unheld else 0 end)::numeric(90, 20) / 3600000, 12)
            from (select *, sum(change) over windows as closing, lead(start) over windows as next from (
              select start, groups, sum(change) as change,
                coalesce(sum(moment - change * 1000 * extract(epoch from greatest(start, ?))) filter (where hour >= ?), 0) as unheld
              from (select hour, change, moment,
            """
                .formatted(step),
            end,
            origin,
            origin,
            span.from() == null ? Instant.EPOCH : origin)
        .add(
            window.equals(TOTAL)
                ? start("", origin)
                : new Query().add("date_trunc('" + window + "', greatest(hour, ?))", origin))
        .add("as start,")
        .add(slicing.groups())
        .add(
            "from (select %1$s, value as change, 0 as moment from %2$s union all select %1$s, 0, value from level_moments) parts"
                .formatted(columns, changes))
        .add(
            "where ? and metric = any (?) and hour < ?",
            !asked.isEmpty() && origin.isBefore(end),
            asked,
            end)
        .add("and team_id in (select team_id from level_moments)")
        .add(slicing.conditions())
        .add(
            """
            ) changes group by 1, 2) sums window windows as (partition by groups order by start)) closings,
              generate_series(start, coalesce(next, ?) - interval '1 millisecond', %s) each
            """
                .formatted(step),
            end);
  }

  private UsageRow row(ResultSet row) throws SQLException {
    UsageRow.Builder usage =
        UsageRow.newBuilder()
            .setStart(Columns.timestamp(row, "start"))
            .setValue(Columns.decimal(row, "value"))
            .putAllGroup(slicing.group(row));
    String unitHours = Columns.decimal(row, "unit_hours");
    return (unitHours.isEmpty() ? usage : usage.setUnitHours(unitHours)).build();
  }
}
