package dev.tallygate.reconciler.database;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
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

  /**
   * Statistics trail a bulk load, and a plan that trusts them scans the whole table for each batch.
   * The last setting tells the triggers that this is no edit by hand.
   */
  private static final String BY_INDEX =
      """
      set local enable_hashjoin = off; set local enable_mergejoin = off; set local enable_seqscan = off;
      set local enable_bitmapscan = off; set local tallygate.writing = on;
      """;

  private static final String AS_USUAL =
      """
      ; reset enable_hashjoin; reset enable_mergejoin; reset enable_seqscan; reset enable_bitmapscan
      """;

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
    Sql.execute(
        connection,
        BY_INDEX
            + """
        merge into %s t using (%s) s on %s
        when matched and t.value + s.value = 0 then delete
        when matched then update set value = trim_scale(t.value + s.value)
        when not matched and s.value <> 0 then insert (%s, value) values (s.%s, trim_scale(s.value))
        """
                .formatted(table(), query, sameKey(), key, key.replace(", ", ", s."))
            + AS_USUAL);
  }

  /** Compares long text in the form in which the table's index has it. */
  private String sameKey() {
    return Arrays.stream(key.split(", "))
        .filter(column -> !column.equals("source"))
        .map(
            column ->
                switch (column) {
                  case "dimensions" -> "index_key(@.dimensions::text || @.source)";
                  case "code", "limit_name" -> "index_key(@." + column + ")";
                  default -> "@." + column;
                })
        .map(term -> term.replace('@', 't') + " = " + term.replace('@', 's'))
        .collect(Collectors.joining(" and "));
  }
}
