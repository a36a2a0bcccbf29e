package dev.tallygate.reconciler.database;

import dev.tallygate.ledger.amount.Amount;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * JDBC without its ceremony. Users' text goes only in arguments, which may also be an {@link
 * Instant}, an {@link Amount} or a collection, sent as {@code text[]}.
 */
public final class Sql {
  /** Reads the current row. */
  public interface Reader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private Sql() {}

  /** Runs the work in one transaction on a connection that is not in one. */
  public static <T> T transaction(Connection connection, Database.Work<T> work)
      throws SQLException {
    connection.setAutoCommit(false);
    T result;
    try {
      result = work.on(connection);
      connection.commit();
    } catch (SQLException | RuntimeException e) {
      try {
        connection.rollback();
        connection.setAutoCommit(true);
      } catch (SQLException lost) {
        e.addSuppressed(lost);
      }
      throw e;
    }
    connection.setAutoCommit(true);
    return result;
  }

  /** Runs statements that take no arguments. */
  public static void execute(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  /** Returns the number of rows changed. */
  public static long update(Connection connection, String sql, @Nullable Object... arguments)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, arguments);
      return statement.executeLargeUpdate();
    }
  }

  public static <T> List<T> query(
      Connection connection, String sql, Reader<T> reader, @Nullable Object... arguments)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, arguments);
      try (ResultSet rows = statement.executeQuery()) {
        List<T> all = new ArrayList<>();
        while (rows.next()) {
          all.add(reader.read(rows));
        }
        return all;
      }
    }
  }

  /** For a query that always has a row. */
  public static <T> T one(
      Connection connection, String sql, Reader<T> reader, @Nullable Object... arguments)
      throws SQLException {
    return query(connection, sql, reader, arguments).get(0);
  }

  /** Waits for a lock that all nodes share, and holds it until the transaction ends. */
  public static void lock(Connection connection, String name) throws SQLException {
    advisory(connection, "pg_advisory_xact_lock", name);
  }

  /**
   * Runs the work, which may span transactions, under a lock that all nodes share. The lock belongs
   * to the connection, so a node that dies gives it up.
   */
  public static <T> T alone(Connection connection, String name, Database.Work<T> work)
      throws SQLException {
    advisory(connection, "pg_advisory_lock", name);
    try {
      return work.on(connection);
    } finally {
      if (!connection.isClosed()) {
        advisory(connection, "pg_advisory_unlock", name);
      }
    }
  }

  private static void advisory(Connection connection, String function, String name)
      throws SQLException {
    one(
        connection,
        "select " + function + "(hashtext('tallygate'), hashtext(?))",
        row -> true,
        name);
  }

  public static String identifier(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  public static void bind(PreparedStatement statement, @Nullable Object... arguments)
      throws SQLException {
    for (int i = 0; i < arguments.length; i++) {
      Object argument = arguments[i];
      if (argument instanceof Instant instant) {
        argument = instant.atOffset(ZoneOffset.UTC);
      } else if (argument instanceof Amount amount) {
        argument = amount.toBigDecimal();
      } else if (argument instanceof Collection<?> values) {
        argument = values.stream().map(String::valueOf).toArray(String[]::new);
      }
      statement.setObject(i + 1, argument);
    }
  }
}
