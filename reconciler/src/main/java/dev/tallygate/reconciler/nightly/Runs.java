package dev.tallygate.reconciler.nightly;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.v1.DriftFinding;
import dev.tallygate.v1.ReconciliationRun;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** Reads the record of runs. */
public final class Runs {
  private static final int FINDINGS = 1_000;
  private static final String SELECT = "select * from reconciliation_runs ";

  private Runs() {}

  /** Newest first, without their findings. */
  public static List<ReconciliationRun> latest(Connection connection, int count)
      throws SQLException {
    return Sql.query(connection, SELECT + "order by id desc limit ?", Runs::run, count);
  }

  /** The newest run that compared all that it had to, without its findings. */
  public static Optional<ReconciliationRun> lastFinished(Connection connection)
      throws SQLException {
    return Sql.query(
            connection,
            SELECT + "where status in ('clean', 'repaired', 'unrepaired') order by id desc limit 1",
            Runs::run)
        .stream()
        .findFirst();
  }

  static ReconciliationRun withFindings(Connection connection, long id) throws SQLException {
    ReconciliationRun run =
        Sql.query(connection, SELECT + "where id = ?", Runs::run, id).stream()
            .findFirst()
            .orElseThrow(() -> Refusal.notFound("id: there is no reconciliation run " + id));
    return run.toBuilder()
        .addAllFindings(
            Sql.query(
                connection,
                "select * from reconciliation_findings where run_id = ? order by id limit ?",
                Runs::finding,
                id,
                FINDINGS))
        .build();
  }

  private static ReconciliationRun run(ResultSet row) throws SQLException {
    ReconciliationRun.Builder run =
        ReconciliationRun.newBuilder()
            .setId(row.getLong("id"))
            .setKind(row.getString("kind"))
            .setStatus(row.getString("status"))
            .setStartedAt(Columns.timestamp(row, "started_at"))
            .setEntriesRecounted(row.getLong("entries_recounted"))
            .setDaysChecked(row.getLong("days_checked"))
            .setDriftedRows(row.getLong("drifted_rows"))
            .setError(row.getString("error"));
    Columns.ifPresent(row, "finished_at", run::setFinishedAt);
    return run.build();
  }

  private static DriftFinding finding(ResultSet row) throws SQLException {
    return DriftFinding.newBuilder()
        .setPlace(row.getString("place"))
        .setKind(row.getString("kind"))
        .setTeam(row.getString("team_id"))
        .setMetric(row.getString("metric"))
        .setDay(row.getString("day"))
        .setDetail(row.getString("detail"))
        .setExpected(Columns.decimal(row, "expected"))
        .setFound(Columns.decimal(row, "found"))
        .setDrift(Columns.decimal(row, "drift"))
        .setRepaired(row.getBoolean("repaired"))
        .build();
  }
}
