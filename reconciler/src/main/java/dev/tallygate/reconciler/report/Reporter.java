package dev.tallygate.reconciler.report;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.v1.GetReportRequest;
import dev.tallygate.v1.Report;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Makes one report. */
public final class Reporter {
  /**
   * What the sections may read, narrowed to the team. {@code period} ends with the day before
   * {@code next_day}, and {@code elapsed} is the days of it that have passed.
   */
  private static final String SCOPE =
      """
      with period as not materialized (select ?::date as first_day, ?::date as next_day, ?::numeric as elapsed, ?::text as team, ?::text[] as levels),
      daily as not materialized (select u.* from usage_daily u, period where (team = '' or team_id = team) and metric <> all (levels)),
      days as not materialized (select d.* from daily d, period where day >= first_day and day < next_day),
      detail as not materialized (
        select u.* from usage_detail u, period where (team = '' or team_id = team) and hour >= first_day::timestamptz and hour < next_day::timestamptz),
      decisions as not materialized (
        select d.* from decisions_daily d, period where (team = '' or team_id = team) and day >= first_day and day < next_day)
      """;

  private static final int MOST_ROWS = 200;
  private static final Set<Integer> NUMBERS = Set.of(Types.NUMERIC, Types.BIGINT, Types.INTEGER);

  private final String name;
  private final LocalDate first;
  private final LocalDate next;
  private final List<Section> sections;
  private final String team;
  private final Policy policy;
  private final Instant now;

  /** {@code team} is empty for all teams. */
  public Reporter(GetReportRequest request, String team, Policy policy, Instant now) {
    this.team = team;
    this.policy = policy;
    this.now = now;
    name = request.getPeriod().toLowerCase(Locale.ROOT);
    LocalDate day =
        request.getDate().isEmpty()
            ? Partitions.dayOf(now.toEpochMilli())
            : date(request.getDate());
    switch (name) {
      case "daily" -> {
        first = day;
        next = day.plusDays(1);
        sections = Sections.DAILY;
      }
      case "weekly" -> {
        first = day.with(DayOfWeek.MONDAY);
        next = first.plusWeeks(1);
        sections = Sections.WEEKLY;
      }
      case "monthly" -> {
        first = day.withDayOfMonth(1);
        next = first.plusMonths(1);
        sections = Sections.MONTHLY;
      }
      default ->
          throw Refusal.invalid(
              "invalid_field",
              "period: " + Refusal.quote(name) + " is not one of daily, weekly, monthly");
    }
  }

  private static LocalDate date(String text) {
    try {
      if (text.matches("[12]\\d{3}-.*")) {
        return LocalDate.parse(text);
      }
    } catch (DateTimeException e) {
      throw notADate(text);
    }
    throw notADate(text);
  }

  private static Refusal notADate(String text) {
    return Refusal.invalid(
        "invalid_field", "date: " + Refusal.quote(text) + " is not a date such as 2026-03-01");
  }

  public Report report(Connection connection) throws SQLException {
    Report.Builder report =
        Report.newBuilder()
            .setPeriod(name)
            .setFirstDay(first.toString())
            .setLastDay(next.minusDays(1).toString())
            .setCurrency(policy.settings().currency());
    for (Section section : sections) {
      if (team.isEmpty() || !section.spansTeams()) {
        report.addSections(fill(connection, section));
      }
    }
    return report.build();
  }

  private Report.Section fill(Connection connection, Section section) throws SQLException {
    Report.Section.Builder filled = Report.Section.newBuilder().setTitle(section.title());
    try (PreparedStatement statement =
        connection.prepareStatement(
            SCOPE + "select * from (" + section.query() + ") section limit " + MOST_ROWS)) {
      Sql.bind(statement, first, next, elapsedDays(), team, policy.metrics().levels());
      try (ResultSet rows = statement.executeQuery()) {
        ResultSetMetaData columns = rows.getMetaData();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
          filled
              .addColumnsBuilder()
              .setName(columns.getColumnLabel(i))
              .setNumeric(NUMBERS.contains(columns.getColumnType(i)));
        }
        while (rows.next()) {
          Report.Row.Builder row = filled.addRowsBuilder();
          for (Report.Column column : filled.getColumnsList()) {
            row.addCells(
                column.getNumeric()
                    ? Columns.decimal(rows, column.getName())
                    : requireNonNullElse(rows.getString(column.getName()), ""));
          }
        }
      }
    }
    return filled.build();
  }

  /** At least an hour, so that a projection made just after midnight stays finite. */
  private BigDecimal elapsedDays() {
    long minutes =
        Duration.between(first.atStartOfDay(ZoneOffset.UTC).toInstant(), now).toMinutes();
    return BigDecimal.valueOf(Math.max(Duration.ofHours(1).toMinutes(), minutes))
        .divide(BigDecimal.valueOf(Duration.ofDays(1).toMinutes()), MathContext.DECIMAL64)
        .min(BigDecimal.valueOf(ChronoUnit.DAYS.between(first, next)));
  }
}
