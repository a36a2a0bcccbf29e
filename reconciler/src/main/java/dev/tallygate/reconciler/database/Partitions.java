package dev.tallygate.reconciler.database;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The tables that are partitioned by time. Partitions are made when their first row arrives. */
public enum Partitions {
  USAGE_HOURLY("year"),
  USAGE_DETAIL("year"),
  METER_READINGS("year"),
  USAGE_EVENTS("day"),
  AUDIT_RECORDS("day");

  /** How long single events and decisions are kept. */
  public static final Duration KEPT = Duration.ofDays(30);

  private static final long DAY = Duration.ofDays(1).toMillis();

  private final String unit;

  Partitions(String unit) {
    this.unit = unit;
  }

  public static LocalDate dayOf(long time) {
    return LocalDate.ofEpochDay(Math.floorDiv(time, DAY));
  }

  public static LocalDate firstKeptDay(long now) {
    return dayOf(now - KEPT.toMillis());
  }

  private String table() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Makes room for rows of these times. */
  public void ensure(Connection connection, LongStream times) throws SQLException {
    ensure(connection, times.mapToObj(Partitions::dayOf).collect(Collectors.toSet()));
  }

  public void ensure(Connection connection, Collection<LocalDate> days) throws SQLException {
    Sql.query(
        connection,
        """
        select ensure_partition(?, ?, first_day)
        from (select distinct date_trunc(?, day)::date as first_day from unnest(?::date[]) day) periods
        """,
        row -> true,
        table(),
        unit,
        unit,
        days);
  }

  /** The names of the daily partitions that end before the day. */
  public List<String> before(Connection connection, LocalDate day) throws SQLException {
    return Sql.query(
        connection,
        """
        select inhrelid::regclass::text from pg_inherits
        where inhparent = ?::regclass and substring(inhrelid::regclass::text from '_(\\d{8})$') < to_char(?::date, 'YYYYMMDD')
        """,
        row -> row.getString(1),
        table(),
        day);
  }
}
