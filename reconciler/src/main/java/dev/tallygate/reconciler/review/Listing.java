package dev.tallygate.reconciler.review;

import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Page;
import dev.tallygate.reconciler.database.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A query for one page of a table that has a time and an id, newest first. */
final class Listing {
  private static final int USUAL_SIZE = 50;

  private static final Pattern TOKEN = Pattern.compile("(-?\\d{1,14})_([\\w-]{1,200})");

  record Found<T>(List<T> items, String next, long total) {}

  private record Line<T>(T item, String token) {}

  private final StringBuilder from = new StringBuilder();
  private final List<Object> arguments = new ArrayList<>();

  Listing(String table) {
    from.append(" from ").append(table).append(" where true");
  }

  /** Keeps the rows for which a condition with one argument holds, unless the value is empty. */
  Listing where(String field, String condition, @Nullable String value) {
    if (value != null && !value.isEmpty()) {
      from.append(" and ").append(condition);
      arguments.add(Fields.optional(field, value, Fields.MAX_NAME));
    }
    return this;
  }

  /** As {@link #where}, for a column of the field's name that has one of a few words. */
  Listing choice(String field, String value, List<String> words) {
    return where(field, field + " = ?", value.isEmpty() ? "" : oneOf(field, value, words));
  }

  static String oneOf(String field, String value, List<String> words) {
    if (!words.contains(value)) {
      throw Refusal.invalid(
          "invalid_field",
          field + ": must be one of " + String.join(", ", words) + ", not " + Refusal.quote(value));
    }
    return value;
  }

  <T> Found<T> page(Connection connection, int pageSize, String token, Sql.Reader<T> reader)
      throws SQLException {
    int size = Page.size(pageSize, USUAL_SIZE, Page.LONGEST_LIST);
    List<Object> all = new ArrayList<>(arguments);
    if (!token.isEmpty()) {
      Matcher after = TOKEN.matcher(token);
      if (!after.matches()) {
        throw Page.unknownToken(token);
      }
      all.addAll(List.of(Instant.ofEpochMilli(Long.parseLong(after.group(1))), after.group(2)));
    }
    List<Line<T>> lines =
        Sql.query(
            connection,
            "select *"
                + from
                + (token.isEmpty() ? "" : " and (time, id) < (?, ?)")
                + " order by time desc, id desc limit "
                + (size + 1),
            row ->
                new Line<>(
                    reader.read(row),
                    row.getTimestamp("time").getTime() + "_" + row.getString("id")),
            all.toArray());
    long total =
        Sql.one(connection, "select count(*)" + from, row -> row.getLong(1), arguments.toArray());
    return new Found<>(
        lines.stream().limit(size).map(Line::item).toList(),
        lines.size() > size ? lines.get(size - 1).token() : "",
        total);
  }
}
