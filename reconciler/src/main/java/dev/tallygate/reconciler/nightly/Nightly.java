package dev.tallygate.reconciler.nightly;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.sync.Sync;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.v1.ReconciliationRun;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The nightly run, one at a time across all nodes. It may be killed at any point: the next run
 * carries on.
 */
public final class Nightly {
  private static final Logger LOG = LoggerFactory.getLogger(Nightly.class);
  private static final Duration REBUILD_PATIENCE = Duration.ofHours(6);

  /** Why a run was started. */
  public enum Kind {
    NIGHTLY,
    MANUAL,
    FULL,
    REBUILD
  }

  /**
   * What a run asks of the rest of the node.
   *
   * @param rebuildCounters completes once the fold has counted the ledger again and published its
   *     totals
   */
  public record Hooks(
      Supplier<CompletableFuture<Void>> rebuildCounters,
      Function<Alert, CompletableFuture<Void>> alert,
      List<NightlyStep> steps) {}

  private final KafkaCluster kafka;
  private final Database database;
  private final Sync sync;
  private final Supplier<Policy> policy;
  private final Hooks hooks;
  private final Clock clock;
  private final Retention retention;

  public Nightly(
      KafkaCluster kafka,
      Database database,
      Sync sync,
      Supplier<Policy> policy,
      Hooks hooks,
      Clock clock) {
    this.kafka = kafka;
    this.database = database;
    this.sync = sync;
    this.policy = policy;
    this.hooks = hooks;
    this.clock = clock;
    retention = new Retention(kafka, database);
  }

  /** Runs now, after any run that is under way. */
  public ReconciliationRun run(Kind kind) {
    if (kind == Kind.REBUILD) {
      database.recreate();
    }
    return alone(connection -> perform(connection, kind));
  }

  /** Runs if no node has since the schedule's last hour. */
  public Optional<ReconciliationRun> runIfDue(Schedule schedule) {
    if (!database.session(connection -> isDue(connection, schedule))) {
      return Optional.empty();
    }
    return alone(
        connection ->
            isDue(connection, schedule)
                ? Optional.of(perform(connection, Kind.NIGHTLY))
                : Optional.empty());
  }

  private boolean isDue(Connection connection, Schedule schedule) throws SQLException {
    return Sql.one(
        connection,
        """
        select coalesce(max(started_at) filter (where status in ('clean', 'repaired', 'unrepaired')), (select created_at from installation)) as succeeded,
          coalesce(max(started_at) filter (where status = 'failed'), 'epoch') as failed
        from reconciliation_runs where kind = 'nightly'
        """,
        row ->
            schedule.isDue(
                Columns.instant(row, "succeeded"),
                Columns.instant(row, "failed"),
                clock.instant()));
  }

  private <T> T alone(Database.Work<T> work) {
    return database.session(connection -> Sql.alone(connection, "nightly", work));
  }

  private ReconciliationRun perform(Connection connection, Kind kind) throws SQLException {
    Instant began = clock.instant();
    Sql.execute(
        connection,
        "update reconciliation_runs set status = 'interrupted' where status = 'running'");
    long id =
        Sql.one(
            connection,
            "insert into reconciliation_runs (kind, started_at) values (?, ?) returning id",
            row -> row.getLong(1),
            kind.name().toLowerCase(Locale.ROOT),
            began);
    try {
      boolean repaired = compare(kind, id);
      raiseAlert(Runs.withFindings(connection, id), repaired);
      retention.prune(policy.get().settings(), began.toEpochMilli());
      hooks.steps().forEach(step -> step.run(began.toEpochMilli()));
      Sql.update(
          connection,
          """
          update reconciliation_runs
          set finished_at = ?, status = case when not ? then 'unrepaired' when drifted_rows > 0 then 'repaired' else 'clean' end where id = ?
          """,
          clock.instant(),
          repaired,
          id);
    } catch (RuntimeException e) {
      Sql.update(
          connection,
          "update reconciliation_runs set finished_at = ?, status = 'failed', error = ? where id = ?",
          clock.instant(),
          String.valueOf(e.getMessage()),
          id);
      throw e;
    }
    return Runs.withFindings(connection, id);
  }

  /** Returns whether everything now equals the ledger. */
  private boolean compare(Kind kind, long id) {
    try (ThreeWayCheck comparison =
        new ThreeWayCheck(kafka, database, sync.aggregates(), policy, id)) {
      if (kind == Kind.REBUILD) {
        rebuildCounters();
        sync.restart();
      }
      if (kind == Kind.REBUILD || kind == Kind.FULL) {
        comparison.startOver();
      }
      sync.catchUp();
      retention.sealCutDays(policy.get().settings(), clock.millis());
      if (comparison.check(false) == 0) {
        return true;
      }
      LOG.warn("The live counters differ from the ledger; rebuilding them");
      rebuildCounters();
      boolean repaired = comparison.check(true) == 0;
      database.run(
          connection ->
              Sql.update(
                  connection,
                  "update reconciliation_findings set repaired = ? where run_id = ? and place = ?",
                  repaired,
                  id,
                  CounterCheck.PLACE));
      return repaired;
    }
  }

  private void rebuildCounters() {
    try {
      hooks.rebuildCounters().get().get(REBUILD_PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw Refusal.unavailable(
          "The live counters were not rebuilt: "
              + (e.getCause() == null
                  ? "no answer in " + REBUILD_PATIENCE.toHours() + " hours"
                  : e.getCause().getMessage()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Refusal.unavailable("This node is stopping.");
    }
  }

  private void raiseAlert(ReconciliationRun run, boolean repaired) {
    if (run.getDriftedRows() > 0) {
      String message =
          "Reconciliation run "
              + run.getId()
              + " found "
              + run.getDriftedRows()
              + " figures that differed from the ledger, and "
              + (repaired ? "repaired them." : "could not repair them all.");
      hooks
          .alert()
          .apply(
              new Alert(
                  Alert.idOf("drift", run.getId(), run.getStartedAt().getSeconds()),
                  Alert.Kind.DRIFT,
                  clock.millis(),
                  "",
                  Map.of(),
                  "",
                  "",
                  message,
                  Map.of("drifted_rows", Amount.of(run.getDriftedRows()))))
          .join();
    }
  }
}
