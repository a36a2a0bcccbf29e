package dev.tallygate.reconciler.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/** Streams rows into a table by COPY, in its text format. */
public final class Copy implements AutoCloseable {
  private static final int FLUSH_AT = 64 * 1024;

  private final CopyIn stream;
  private final StringBuilder rows = new StringBuilder();

  /** {@code target} is a table, with its columns in parentheses unless rows have them all. */
  public Copy(Connection connection, String target) throws SQLException {
    stream =
        connection.unwrap(PGConnection.class).getCopyAPI().copyIn("copy " + target + " from stdin");
  }

  /** Adds a row. Each value is sent as its {@code toString()}, and bytes as {@code bytea}. */
  public void row(@Nullable Object... values) throws SQLException {
    for (Object value : values) {
      if (value == null) {
        rows.append("\\N");
      } else if (value instanceof String text) {
        escape(text);
      } else if (value instanceof byte[] bytes) {
        rows.append("\\\\x").append(HexFormat.of().formatHex(bytes));
      } else {
        rows.append(value);
      }
      rows.append('\t');
    }
    rows.setCharAt(rows.length() - 1, '\n');
    if (rows.length() >= FLUSH_AT) {
      flush();
    }
  }

  private void escape(String text) {
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      switch (c) {
        case '\\' -> rows.append("\\\\");
        case '\t' -> rows.append("\\t");
        case '\n' -> rows.append("\\n");
        case '\r' -> rows.append("\\r");
        case '\0' -> rows.append(Jsonb.REPLACEMENT);
        default -> rows.append(c);
      }
    }
  }

  private void flush() throws SQLException {
    byte[] bytes = rows.toString().getBytes(UTF_8);
    stream.writeToCopy(bytes, 0, bytes.length);
    rows.setLength(0);
  }

  @Override
  public void close() throws SQLException {
    if (stream.isActive()) {
      flush();
      stream.endCopy();
    }
  }
}
