package dev.tallygate.reconciler.nightly;

import dev.tallygate.reconciler.database.Sql;
import java.sql.Connection;
import java.sql.SQLException;

/** Records drift. Every drifted row is counted, and the first of each place are listed. */
final class Drift {
  private static final int LISTED = 10_000;

  private Drift() {}

  /**
   * The query gives team_id, metric, day, detail, expected and found; a null amount is an absent
   * row.
   */
  static void record(
      Connection connection, long run, String place, long drifted, boolean repaired, String query)
      throws SQLException {
    Sql.update(
        connection,
        """
        insert into reconciliation_findings (run_id, place, kind, team_id, metric, day, detail, expected, found, repaired)
        select ?, ?, case when found is null then 'missing' when expected is null then 'extra' else 'differs' end,
          team_id, metric, day, detail, trim_scale(coalesce(expected, 0)), trim_scale(coalesce(found, 0)), ?
        from (%s) drifted order by team_id, day, metric, detail
        limit (select %d - count(*) from reconciliation_findings where run_id = ? and place = ?)
        """
            .formatted(query, LISTED),
        run,
        place,
        repaired,
        run,
        place);
    Sql.update(
        connection,
        "update reconciliation_runs set drifted_rows = drifted_rows + ? where id = ?",
        drifted,
        run);
  }
}
