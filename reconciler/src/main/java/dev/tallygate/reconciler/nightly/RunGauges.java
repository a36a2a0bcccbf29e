package dev.tallygate.reconciler.nightly;

import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.v1.ReconciliationRun;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.Optional;

/** The last finished run, of any node, as metrics. */
public final class RunGauges {
  private final Database database;
  private volatile double drift;
  private volatile double finishedAt = Double.NaN;

  public RunGauges(Database database, Clock clock, MeterRegistry metrics) {
    this.database = database;
    Gauge.builder("tallygate.reconciliation.drift", () -> drift)
        .description("Figures that differed from the ledger in the last run")
        .register(metrics);
    Gauge.builder(
            "tallygate.reconciliation.age", () -> clock.instant().getEpochSecond() - finishedAt)
        .baseUnit("seconds")
        .description("Seconds since a run last finished, or since the tables were made")
        .register(metrics);
  }

  public void refresh() {
    database.run(
        connection -> {
          Optional<ReconciliationRun> last = Runs.lastFinished(connection);
          drift = last.map(ReconciliationRun::getDriftedRows).orElse(0L).doubleValue();
          finishedAt =
              last.isPresent()
                  ? (double) last.get().getFinishedAt().getSeconds()
                  : Sql.one(
                      connection,
                      "select extract(epoch from created_at) from installation",
                      row -> row.getDouble(1));
        });
  }
}
