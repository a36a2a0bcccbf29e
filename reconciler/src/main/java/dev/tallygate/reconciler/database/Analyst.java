package dev.tallygate.reconciler.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.postgresql.PGConnection;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The read-only login, {@code DATABASE_analyst}. Its password is derived from the owner's, so every
 * node knows it without asking Postgres and it survives a dropped database. A role of that name
 * that somebody else made keeps its own password.
 */
final class Analyst {
  private static final Logger LOG = LoggerFactory.getLogger(Analyst.class);
  private static final String MARK = "Read-only login made by Tallygate";
  private static final String NOT_PERMITTED = "42501";
  private static final int ROUNDS = 20_000;
  private static final int PASSWORD_BITS = 128;
  private static final String READABLE =
      """
      select oid::regclass::text from pg_class
      where relnamespace = (select oid from pg_namespace where nspname = current_schema())
        and relkind in ('r', 'p', 'v') and not relispartition and pg_has_role(relowner, 'usage')
        and obj_description(oid, 'pg_class') not like 'Internal%'
      """;

  private final Address address;
  private final String name;
  private final String password;
  private volatile boolean managed = true;

  Analyst(Address address) {
    this.address = address;
    this.name = address.database() + "_analyst";
    this.password = derive(address.password(), name);
  }

  Optional<String> url() {
    if (!managed) {
      return Optional.empty();
    }
    String login = escape(name) + (password.isEmpty() ? "" : ":" + password);
    return Optional.of(
        "postgresql://" + login + "@" + address.servers() + "/" + escape(address.database()));
  }

  /**
   * Makes the role where the owner may, and lets it read each table whose comment does not begin
   * with "Internal". The caller holds the migrations' lock, since Postgres fails concurrent grants.
   */
  void admit(Connection connection) throws SQLException {
    try {
      managed = Sql.transaction(connection, this::make);
    } catch (SQLException e) {
      if (!NOT_PERMITTED.equals(e.getSQLState())) {
        throw e;
      }
      managed = false;
    }
    if (comment(connection).isEmpty()) {
      LOG.warn(
          "This Postgres login may not make roles, so there is no read-only login. For one, have an administrator run"
              + " CREATE ROLE {} LOGIN PASSWORD '...' and restart a node.",
          Sql.identifier(name));
      return;
    }
    Sql.transaction(connection, this::grant);
  }

  private boolean make(Connection connection) throws SQLException {
    String role = Sql.identifier(name);
    List<String> comment = comment(connection);
    if (comment.isEmpty()) {
      Sql.execute(connection, "create role " + role + " login");
      Sql.execute(connection, "comment on role " + role + " is '" + MARK + "'");
      Sql.execute(connection, "alter role " + role + " set default_transaction_read_only = on");
      Sql.execute(connection, "alter role " + role + " set timezone = 'UTC'");
    } else if (!comment.contains(MARK)) {
      return false;
    }
    if (!password.isEmpty()) {
      connection
          .unwrap(PGConnection.class)
          .alterUserPassword(name, password.toCharArray(), "scram-sha-256");
    }
    return true;
  }

  private boolean grant(Connection connection) throws SQLException {
    String role = Sql.identifier(name);
    String schema = Sql.one(connection, "select current_schema()", row -> row.getString(1));
    Sql.execute(
        connection,
        "grant connect on database " + Sql.identifier(address.database()) + " to " + role);
    Sql.execute(connection, "grant usage on schema " + Sql.identifier(schema) + " to " + role);
    List<String> tables = Sql.query(connection, READABLE, row -> row.getString(1));
    if (!tables.isEmpty()) {
      Sql.execute(connection, "grant select on " + String.join(", ", tables) + " to " + role);
    }
    return true;
  }

  /** The role's comment; no element if there is no such role. */
  private List<String> comment(Connection connection) throws SQLException {
    return Sql.query(
        connection,
        "select coalesce(shobj_description(oid, 'pg_authid'), '') from pg_roles where rolname = ?::name",
        row -> row.getString(1),
        name);
  }

  /** An owner who signs in without a password gets an analyst who does too. */
  private static String derive(String ownerPassword, String salt) {
    if (ownerPassword.isEmpty()) {
      return "";
    }
    try {
      PBEKeySpec spec =
          new PBEKeySpec(ownerPassword.toCharArray(), salt.getBytes(UTF_8), ROUNDS, PASSWORD_BITS);
      return HexFormat.of()
          .formatHex(
              SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                  .generateSecret(spec)
                  .getEncoded());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }
}
