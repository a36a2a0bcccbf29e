package dev.tallygate.reconciler.database;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** SQL that is put together piece by piece, with users' text kept apart as arguments. */
public final class Query {
  private final StringBuilder text = new StringBuilder();
  private final List<@Nullable Object> arguments = new ArrayList<>();

  /** Appends SQL, with a value for each of its question marks. */
  public Query add(String sql, @Nullable Object... values) {
    text.append(' ').append(sql);
    Collections.addAll(arguments, values);
    return this;
  }

  public Query add(Query part) {
    return add(part.text.toString(), part.arguments.toArray());
  }

  /** Appends a condition with one question mark, unless its value is null or empty. */
  public Query and(String condition, @Nullable Object value) {
    boolean absent =
        value == null
            || "".equals(value)
            || (value instanceof Collection<?> values && values.isEmpty());
    return absent ? this : add("and " + condition, value);
  }

  public <T> List<T> rows(Connection connection, Sql.Reader<T> reader) throws SQLException {
    return Sql.query(connection, text.toString(), reader, arguments.toArray());
  }
}
