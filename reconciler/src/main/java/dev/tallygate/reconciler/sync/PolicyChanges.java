package dev.tallygate.reconciler.sync;

import dev.tallygate.reconciler.database.Copy;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.topics.policy.Revision;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;

/** Copies the policy's history into {@code policy_changes}. */
final class PolicyChanges {
  private PolicyChanges() {}

  static void write(Connection connection, List<Revision> history) throws SQLException {
    Sql.lock(connection, "policy changes");
    long latest =
        Sql.one(
            connection,
            "select coalesce(max(version), -1) from policy_changes",
            row -> row.getLong(1));
    try (Copy copy = new Copy(connection, "policy_changes")) {
      for (Revision revision : history) {
        if (revision.version() > latest) {
          copy.row(
              revision.version(),
              Instant.ofEpochMilli(revision.time()),
              revision.actor(),
              revision.reason(),
              revision.summary());
        }
      }
    }
  }
}
