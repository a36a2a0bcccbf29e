package dev.tallygate.server.books;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.database.Sums;
import dev.tallygate.server.fixture.TestNode;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Works on a temporary table, which hides the node's own from this connection. */
class SumsIT {
  private static final int ROWS = 1_000;

  private Connection connection;

  @BeforeEach
  void connect() throws SQLException {
    connection = DriverManager.getConnection(TestNode.shared().connection().jdbc());
    connection.setAutoCommit(false);
    Sql.execute(
        connection,
        """
        create temp table usage_detail (like usage_detail including all) partition by range (hour);
        create temp table every_hour partition of pg_temp.usage_detail default
        """);
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
  }

  @Test
  void aSumOfZeroHasNoRow() throws SQLException {
    add(ROWS, "n - 1");
    assertThat(number("select count(*) from usage_detail")).isEqualTo(ROWS - 1);
    add(ROWS, "-2");
    assertThat(number("select count(*) from usage_detail")).isEqualTo(ROWS - 1);
    assertThat(number("select count(*) from usage_detail where team_id = '3'")).isZero();
    assertThat(number("select value from usage_detail where team_id = '1'")).isEqualTo(-2);
  }

  @Test
  void aSmallBatchReadsFewRowsEvenIfStatisticsCallTheTableEmpty() throws SQLException {
    add(ROWS, "1");
    Sql.execute(connection, "delete from usage_detail; analyze every_hour");
    add(ROWS, "1");

    long before = entriesRead();
    add(10, "1");

    assertThat(entriesRead() - before).isBetween(10L, 100L);
    assertThat(number("select sum(value) from usage_detail")).isEqualTo(ROWS + 10);
  }

  private long entriesRead() throws SQLException {
    return number(
        "select sum(pg_stat_get_xact_tuples_returned(oid)) from pg_class where relnamespace = pg_my_temp_schema()");
  }

  private void add(int rows, String value) throws SQLException {
    Sums.USAGE_DETAIL.add(
        connection,
        """
        select n::text as team_id, 'requests' as metric, timestamptz '2026-03-01 00:00Z' as hour, '' as user_id,
          '' as source, '{}'::jsonb as dimensions, false as unpriced, (%s)::numeric as value
        from generate_series(1, %d) n
        """
            .formatted(value, rows));
  }

  private long number(String query) throws SQLException {
    return Sql.one(connection, query, row -> row.getLong(1));
  }
}
