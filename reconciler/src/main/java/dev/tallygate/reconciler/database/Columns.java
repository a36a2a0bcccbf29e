package dev.tallygate.reconciler.database;

import com.google.protobuf.Timestamp;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Map;
import java.util.function.Consumer;

/** Columns in the forms in which the API gives them. */
public final class Columns {
  private Columns() {}

  public static Instant instant(ResultSet row, String column) throws SQLException {
    return row.getObject(column, OffsetDateTime.class).toInstant();
  }

  public static Timestamp timestamp(ResultSet row, String column) throws SQLException {
    return timestamp(instant(row, column));
  }

  public static Timestamp timestamp(Instant time) {
    return Timestamp.newBuilder()
        .setSeconds(time.getEpochSecond())
        .setNanos(time.getNano())
        .build();
  }

  /** Hands the column's time to a setter, unless it is null. */
  public static void ifPresent(ResultSet row, String column, Consumer<Timestamp> setter)
      throws SQLException {
    if (row.getString(column) != null) {
      setter.accept(timestamp(row, column));
    }
  }

  /** A flat {@code jsonb} object. */
  public static Map<String, String> map(ResultSet row, String column) throws SQLException {
    return Jsonb.read(row.getString(column));
  }

  /** Plain digits without trailing zeros; empty for null. */
  public static String decimal(ResultSet row, String column) throws SQLException {
    BigDecimal value = row.getBigDecimal(column);
    return value == null ? "" : value.stripTrailingZeros().toPlainString();
  }
}
