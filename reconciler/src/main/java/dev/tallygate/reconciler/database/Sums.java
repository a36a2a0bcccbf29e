package dev.tallygate.reconciler.database;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * A table that holds a {@code value} for each key, and no row where that is zero. One transaction
 * at a time may add to it.
 */
public enum Sums {
  USAGE_DAILY("team_id, metric, day"),
  USAGE_HOURLY("team_id, metric, hour"),
  USAGE_MONTHLY("team_id, metric, month"),
  USAGE_DETAIL(Sums.DETAIL_KEY),
  LEVEL_MOMENTS(Sums.DETAIL_KEY),
  DECISIONS_DAILY("team_id, day, outcome, code, limit_name"),
  RECOUNT_DAILY("team_id, metric, day"),
  RECOUNT_DETAIL(Sums.DETAIL_KEY),
  RECOUNT_MOMENTS(Sums.DETAIL_KEY);

  public static final String DETAIL_KEY =
      "team_id, metric, hour, user_id, source, dimensions, unpriced";

  private final String key;

  Sums(String key) {
    this.key = key;
  }

  public String table() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The key's columns, with commas between them. */
  public String key() {
    return key;
  }

  /**
   * Adds the rows of a query that has the key's columns and {@code value}, one row for each key.
   */
  public void add(Connection connection, String query) throws SQLException {
    // Tells the triggers that this is no edit by hand.
    Sql.execute(connection, "set local tallygate.writing = on");
    // "On conflict" always goes by the unique index. A merge is planned from statistics, and reads
    // the whole table for each row when those were taken while the table looked empty.
    List<String> deletions =
        Sql.query(
            connection,
            """
            with added as (
              insert into %1$s as t (%2$s, value) select %2$s, trim_scale(value) from (%3$s) s
              on conflict (%4$s) do update set value = trim_scale(t.value + excluded.value)
              returning tableoid, ctid, value)
            select format('delete from %%s where ctid = any (%%L)', tableoid::regclass, array_agg(ctid))
            from added where value = 0 group by tableoid
            """
                .formatted(table(), key, query, indexed()),
            row -> row.getString(1));
    for (String deletion : deletions) {
      Sql.execute(connection, deletion);
    }
  }

  /** The key as the table's unique index has it, with long text in a short form. */
  private String indexed() {
    return Arrays.stream(key.split(", "))
        .filter(column -> !column.equals("source"))
        .map(
            column ->
                switch (column) {
                  case "dimensions" -> "index_key(dimensions::text || source)";
                  case "code", "limit_name" -> "index_key(" + column + ")";
                  default -> column;
                })
        .collect(Collectors.joining(", "));
  }
}
