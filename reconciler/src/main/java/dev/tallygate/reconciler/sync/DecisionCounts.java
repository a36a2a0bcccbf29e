package dev.tallygate.reconciler.sync;

import dev.tallygate.reconciler.database.Copy;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.database.Sums;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;

/**
 * A batch's additions to {@code decisions_daily}. Each feed adds outcomes of its own, so they never
 * meet in a row.
 */
final class DecisionCounts {
  private record Key(String team, LocalDate day, String outcome, String code, String limit) {}

  private final Map<Key, Long> counts = new HashMap<>();

  void add(String team, long time, String outcome, String code, String limit, long count) {
    counts.merge(new Key(team, Partitions.dayOf(time), outcome, code, limit), count, Long::sum);
  }

  void write(Connection connection) throws SQLException {
    if (counts.isEmpty()) {
      return;
    }
    Sql.execute(
        connection,
        "create temp table if not exists decisions_batch (like decisions_daily) on commit delete rows");
    try (Copy copy = new Copy(connection, "decisions_batch")) {
      for (Map.Entry<Key, Long> count : counts.entrySet()) {
        Key key = count.getKey();
        copy.row(key.team(), key.day(), key.outcome(), key.code(), key.limit(), count.getValue());
      }
    }
    Sums.DECISIONS_DAILY.add(connection, "table decisions_batch");
  }
}
