package dev.tallygate.reconciler.review;

import com.google.protobuf.Timestamp;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetDateTime;

/** Times as the API writes them. */
final class Times {
  private Times() {}

  static Timestamp of(long millis) {
    return Timestamp.newBuilder()
        .setSeconds(Math.floorDiv(millis, 1000))
        .setNanos(Math.floorMod(millis, 1000) * 1_000_000)
        .build();
  }

  /** Hands a column's time to a setter, unless it is null. */
  static void copy(ResultSet row, String column, java.util.function.Consumer<Timestamp> setter)
      throws SQLException {
    OffsetDateTime time = row.getObject(column, OffsetDateTime.class);
    if (time != null) {
      setter.accept(of(time.toInstant().toEpochMilli()));
    }
  }
}
