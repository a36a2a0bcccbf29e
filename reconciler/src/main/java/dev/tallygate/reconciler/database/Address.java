package dev.tallygate.reconciler.database;

import dev.tallygate.ledger.refusal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.postgresql.Driver;
import org.postgresql.ds.PGSimpleDataSource;

/** A JDBC URL taken apart. It may hold a password, so no message repeats it. */
final class Address {
  private static final int LOGIN_SECONDS = 10;

  private final String url;

  private Address(String url) {
    this.url = url;
  }

  static Address parse(String url) {
    if (!url.startsWith("jdbc:postgresql:") || Driver.parseURL(url, null) == null) {
      throw Refusal.invalid(
          "invalid_field",
          "--postgres: expected jdbc:postgresql://HOST:PORT/DATABASE?user=NAME&password=SECRET");
    }
    return new Address(url);
  }

  PGSimpleDataSource source() {
    PGSimpleDataSource source = new PGSimpleDataSource();
    source.setApplicationName("tallygate");
    source.setTcpKeepAlive(true);
    source.setLoginTimeout(LOGIN_SECONDS);
    source.setUrl(url);
    return source;
  }

  /** The same server and login, in the database from which others are made. */
  PGSimpleDataSource maintenanceSource() {
    PGSimpleDataSource source = source();
    source.setDatabaseName("postgres");
    return source;
  }

  String database() {
    return Objects.requireNonNullElse(source().getDatabaseName(), "postgres");
  }

  /** The owner's password, or empty. */
  String password() {
    return Objects.requireNonNullElse(source().getPassword(), "");
  }

  /** Each host and port, with commas between them. */
  String servers() {
    PGSimpleDataSource source = source();
    String[] hosts = source.getServerNames();
    List<String> servers = new ArrayList<>();
    for (int i = 0; i < hosts.length; i++) {
      servers.add(hosts[i] + ":" + source.getPortNumbers()[i]);
    }
    return String.join(",", servers);
  }
}
