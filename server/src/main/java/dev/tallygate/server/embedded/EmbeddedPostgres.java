package dev.tallygate.server.embedded;

import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/**
 * A Postgres server as a child process: durable, on loopback, and closed to anyone without a
 * password. It holds the database {@code tallygate} and its owner.
 *
 * <p>This drives the programs itself because the library that ships them starts a server that
 * trusts every local user, and cannot take over from one that a killed process left running.
 */
public final class EmbeddedPostgres implements AutoCloseable {
  private final DataDirectory data;
  private final Path cluster;
  private final PostgresPrograms programs;
  private int port;

  private EmbeddedPostgres(DataDirectory data, PostgresPrograms programs) {
    this.data = data;
    this.cluster = data.resolve("postgres");
    this.programs = programs;
  }

  /** Stops the server that a killed process left in the directory, if any, which frees its port. */
  public static void stopLeftover(DataDirectory data) throws IOException {
    Path pidFile = data.resolve("postgres").resolve("postmaster.pid");
    if (!Files.exists(pidFile)) {
      return;
    }
    // After a reboot or a restore, the id may belong to any other process.
    boolean running =
        Files.readAllLines(pidFile).stream()
            .limit(1)
            .filter(line -> line.matches("\\d{1,18}"))
            .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)).stream())
            .flatMap(process -> process.info().commandLine().stream())
            .anyMatch(command -> command.endsWith("postgres -D " + data.resolve("postgres")));
    if (running) {
      in(data).close();
    } else {
      Files.deleteIfExists(pidFile);
    }
  }

  private static EmbeddedPostgres in(DataDirectory data) throws IOException {
    return new EmbeddedPostgres(data, PostgresPrograms.install(data.resolve("programs")));
  }

  /** Starts the server on what the directory holds, creating the database if it is new. */
  public static EmbeddedPostgres start(DataDirectory data, int port) throws IOException {
    EmbeddedPostgres postgres = in(data);
    postgres.port = port;
    if (!Files.exists(postgres.cluster)) {
      postgres.initialise();
    }
    postgres.launch();
    try {
      postgres.createDatabase();
    } catch (SQLException e) {
      postgres.close();
      throw new IOException("cannot set up the embedded Postgres: " + e.getMessage(), e);
    }
    return postgres;
  }

  private void initialise() throws IOException {
    // Made aside and then moved, so that a crash leaves a whole cluster or none.
    Path draft = data.resolve("postgres-" + ProcessHandle.current().pid() + ".new");
    Path password = data.resolve("postgres.password");
    DataDirectory.deleteTree(draft);
    Secrets.write(password, data.secret("postgres.superuser"));
    try {
      programs.run(
          "initdb",
          "-D",
          draft.toString(),
          "--username=postgres",
          "--pwfile=" + password,
          "--auth=scram-sha-256",
          "--encoding=UTF8",
          "--locale=C");
    } finally {
      Files.delete(password);
    }
    Files.writeString(
        draft.resolve("postgresql.conf"), "include 'tallygate.conf'\n", StandardOpenOption.APPEND);
    Files.move(draft, cluster, StandardCopyOption.ATOMIC_MOVE);
  }

  private void launch() throws IOException {
    Files.write(
        cluster.resolve("tallygate.conf"),
        List.of(
            "# Written at each start. Put your own settings at the end of postgresql.conf.",
            "listen_addresses = '" + Ports.LOOPBACK + "'",
            "port = " + port,
            "unix_socket_directories = ''",
            "timezone = 'UTC'",
            "log_checkpoints = off"));
    Path log = data.resolve("postgres.log");
    if (Files.exists(log)) {
      Files.move(log, data.resolve("postgres.log.1"), StandardCopyOption.REPLACE_EXISTING);
    }
    Files.createFile(
        log, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    try {
      // pg_ctl gives the server a session of its own, so Ctrl-C reaches only this process, which
      // stops the server last.
      programs.run(
          "pg_ctl", "start", "-D", cluster.toString(), "--silent", "--timeout=600", "--log=" + log);
    } catch (IOException e) {
      throw new IOException(e.getMessage() + " It is in " + log, e);
    }
  }

  private void createDatabase() throws IOException, SQLException {
    String superuser = data.secret("postgres.superuser");
    try (var connection = DriverManager.getConnection(jdbc("postgres", "postgres", superuser));
        Statement sql = connection.createStatement()) {
      if (!exists(sql, "SELECT FROM pg_roles WHERE rolname = 'tallygate'")) {
        sql.execute(
            "CREATE ROLE tallygate LOGIN CREATEDB CREATEROLE PASSWORD '"
                + data.secret("postgres.owner")
                + "'");
      }
      if (!exists(sql, "SELECT FROM pg_database WHERE datname = 'tallygate'")) {
        sql.execute("CREATE DATABASE tallygate OWNER tallygate");
      }
    }
  }

  private static boolean exists(Statement sql, String query) throws SQLException {
    try (ResultSet rows = sql.executeQuery(query)) {
      return rows.next();
    }
  }

  /** A JDBC URL with the owner's login. */
  public String jdbc() throws IOException {
    return jdbc("tallygate", "tallygate", data.secret("postgres.owner"));
  }

  private String jdbc(String database, String user, String password) {
    return "jdbc:postgresql://"
        + Ports.LOOPBACK
        + ":"
        + port
        + "/"
        + database
        + "?user="
        + user
        + "&password="
        + password;
  }

  @Override
  public void close() throws IOException {
    programs.run("pg_ctl", "stop", "-D", cluster.toString(), "--silent", "--mode=fast");
  }
}
