package dev.tallygate.reconciler.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.tallygate.ledger.refusal.Refusal;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Optional;
import java.util.Set;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jspecify.annotations.Nullable;

/**
 * Tallygate's Postgres. Opening it connects to nothing; the first use that reaches the server
 * applies the migrations. While the server is away, every use throws a {@link Refusal} of kind
 * {@code UNAVAILABLE}; any other failure of SQL is an {@link IllegalStateException}. Sessions are
 * in UTC.
 */
public final class Database implements AutoCloseable {
  private static final int CONNECTIONS = 16;
  private static final long CONNECT_MILLIS = 2_000;
  private static final String NO_SUCH_DATABASE = "3D000";

  /** What SQL fails with once its tables or their schema have been dropped. */
  private static final Set<String> DROPPED = Set.of("42P01", "42883", "3F000");

  /** Work on a connection that has a result. */
  public interface Work<T> {
    T on(Connection connection) throws SQLException;
  }

  /** Work on a connection that has none. */
  public interface Action {
    void on(Connection connection) throws SQLException;
  }

  private final Address address;
  private final Analyst analyst;
  private final HikariDataSource pool;
  private volatile boolean migrated;

  private Database(Address address, HikariDataSource pool) {
    this.address = address;
    this.analyst = new Analyst(address);
    this.pool = pool;
  }

  /** Opens the database at a JDBC URL that includes the owner's login. */
  public static Database open(String jdbcUrl) {
    Address address = Address.parse(jdbcUrl);
    HikariConfig config = new HikariConfig();
    config.setPoolName("postgres");
    config.setDataSource(address.source());
    config.setMaximumPoolSize(CONNECTIONS);
    config.setMinimumIdle(0);
    config.setConnectionTimeout(CONNECT_MILLIS);
    config.setValidationTimeout(CONNECT_MILLIS / 2);
    config.setInitializationFailTimeout(-1);
    // The timeout frees the locks of a node that froze in mid-transaction. Compiling a query costs
    // more than ours take.
    config.setConnectionInitSql(
        "set time zone 'UTC'; set idle_in_transaction_session_timeout = '2min'; set jit = off");
    return new Database(address, new HikariDataSource(config));
  }

  /** Runs the work in one transaction, which is committed unless the work throws. */
  public <T> T transaction(Work<T> work) {
    return session(connection -> Sql.transaction(connection, work));
  }

  /** As {@link #transaction}, for work without a result. */
  public void run(Action action) {
    transaction(
        connection -> {
          action.on(connection);
          return true;
        });
  }

  /** Runs queries on one snapshot, each for a bounded time and planned for its own arguments. */
  public <T> T read(Work<T> work) {
    return transaction(
        connection -> {
          Sql.execute(
              connection,
              "set transaction isolation level repeatable read, read only; set local statement_timeout = '30s'; set local plan_cache_mode = force_custom_plan");
          return work.on(connection);
        });
  }

  /** Lends a connection on which each statement commits by itself. */
  public <T> T session(Work<T> work) {
    if (!migrated) {
      migrate();
    }
    try (Connection connection = pool.getConnection()) {
      return work.on(connection);
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /** Applies the migrations that are missing and lets the analyst read the tables. */
  public void migrate() {
    // Flyway's own lock does not cover its first look at a new database: one node would take the
    // history table that another has just made for somebody else's schema, and fail.
    try (Connection connection = pool.getConnection()) {
      Sql.alone(connection, "migrations", this::applyMigrations);
      migrated = true;
    } catch (SQLException e) {
      throw failure(e);
    } catch (FlywayException e) {
      if (e.getCause() instanceof SQLException cause && isOutage(cause)) {
        throw failure(cause);
      }
      throw new IllegalStateException("Postgres: the migrations failed: " + e.getMessage(), e);
    }
  }

  private boolean applyMigrations(Connection connection) throws SQLException {
    if (Sql.one(connection, "select current_schema() is null", row -> row.getBoolean(1))) {
      Sql.execute(connection, "create schema if not exists public");
    }
    Flyway.configure(Database.class.getClassLoader())
        .dataSource(address.source())
        .locations("classpath:db/tallygate")
        .table("tallygate_migrations")
        .baselineOnMigrate(true)
        .baselineVersion("0")
        .load()
        .migrate();
    analyst.admit(connection);
    return true;
  }

  /** As {@link #migrate}, but first makes the database itself if it has been dropped. */
  public void recreate() {
    try {
      try {
        address.source().getConnection().close();
      } catch (SQLException e) {
        if (!NO_SUCH_DATABASE.equals(e.getSQLState())) {
          throw e;
        }
        try (Connection connection = address.maintenanceSource().getConnection()) {
          Sql.execute(connection, "create database " + Sql.identifier(address.database()));
        }
        pool.getHikariPoolMXBean().softEvictConnections();
      }
    } catch (SQLException e) {
      throw failure(e);
    }
    migrate();
  }

  /**
   * A {@code postgresql://} URL for the read-only analyst; empty once it is known that Tallygate
   * cannot make that login.
   */
  public Optional<String> analystUrl() {
    return analyst.url();
  }

  private RuntimeException failure(SQLException e) {
    SQLException cause =
        e instanceof SQLTransientConnectionException && e.getCause() instanceof SQLException inner
            ? inner
            : e;
    String state = state(cause);
    if (DROPPED.contains(state) || state.equals(NO_SUCH_DATABASE)) {
      migrated = false;
    }
    if (state.equals(NO_SUCH_DATABASE)) {
      return Refusal.unavailable(
          "Postgres has no database "
              + Refusal.quote(address.database())
              + "; `tallygate rebuild` makes and fills it");
    }
    if (isOutage(e)) {
      return Refusal.unavailable("Postgres is unavailable: " + firstLine(cause.getMessage()));
    }
    return new IllegalStateException("Postgres: " + firstLine(cause.getMessage()), e);
  }

  /**
   * Lost connections, exhausted resources, shutdowns and timeouts: the same work may succeed later.
   */
  private static boolean isOutage(SQLException e) {
    String state = state(e);
    return e instanceof SQLTransientConnectionException
        || state.startsWith("08")
        || state.startsWith("53")
        || state.startsWith("57");
  }

  private static String state(SQLException e) {
    return String.valueOf(e.getSQLState());
  }

  private static String firstLine(@Nullable String message) {
    return String.valueOf(message).lines().findFirst().orElse("");
  }

  @Override
  public void close() {
    pool.close();
  }
}
