package dev.tallygate.reconciler.anomaly;

import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.alert.AlertStore;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.nightly.NightlyStep;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The nightly look: judges each team's hours since the last one, and history that has been
 * imported.
 */
public final class NightlyScan implements NightlyStep {
  /** Hours before the last scan that are judged again, because late usage may have changed them. */
  private static final Duration OVERLAP = Duration.ofDays(2);

  private record Due(String team, LocalDate firstDay, BigDecimal total, long from) {}

  private final Database database;
  private final Supplier<Policy> policies;
  private final AlertStore store;
  private final Function<Alert, CompletableFuture<Void>> raise;

  public NightlyScan(
      Database database,
      Supplier<Policy> policies,
      AlertStore store,
      Function<Alert, CompletableFuture<Void>> raise) {
    this.database = database;
    this.policies = policies;
    this.store = store;
    this.raise = raise;
  }

  @Override
  public void run(long now) {
    List<Due> due = due(now);
    for (int i = 0; i < due.size(); i += HourlyUsage.BATCH) {
      scan(due.subList(i, Math.min(due.size(), i + HourlyUsage.BATCH)), now);
    }
    database.run(
        connection ->
            Sql.update(
                connection,
                "delete from anomaly_scans where scanned_until < ?",
                HourlySeries.windowStart(now)));
  }

  /** The teams that have an hour or usage that the last scan did not see. */
  private List<Due> due(long now) {
    return database.session(
        connection ->
            Sql.query(
                connection,
                """
        select team_id, used.first_day, used.total,
          case when used.first_day >= scan.first_day then extract(epoch from scanned_until)::bigint * 1000 else 0 end
        from (select team_id, min(day) as first_day, sum(value) as total from usage_daily where day >= ? group by team_id) used
        left join anomaly_scans scan using (team_id)
        where scanned_until is distinct from ? or scan.total <> used.total""",
                row ->
                    new Due(
                        row.getString(1),
                        row.getObject(2, LocalDate.class),
                        row.getBigDecimal(3),
                        row.getLong(4) - OVERLAP.toMillis()),
                LocalDate.ofInstant(HourlySeries.windowStart(now), ZoneOffset.UTC),
                Instant.ofEpochMilli(HourlySeries.hourOf(now))));
  }

  private void scan(List<Due> batch, long now) {
    Map<String, Long> from = batch.stream().collect(Collectors.toMap(Due::team, Due::from));
    List<Alert> findings =
        store.unknown(
            HourlyUsage.read(database, from.keySet(), policies.get().metrics(), now).stream()
                .flatMap(series -> series.findings(from.getOrDefault(series.team(), 0L)).stream())
                .toList());
    findings.stream().map(raise).toList().forEach(CompletableFuture::join);
    // They would come back through Kafka, but the tables must have them when the run returns.
    store.add(findings);
    database.run(
        connection -> {
          for (Due due : batch) {
            Sql.update(
                connection,
                """
            insert into anomaly_scans values (?, ?, ?, ?) on conflict (team_id) do update
            set first_day = excluded.first_day, total = excluded.total, scanned_until = excluded.scanned_until""",
                due.team(),
                due.firstDay(),
                due.total(),
                Instant.ofEpochMilli(HourlySeries.hourOf(now)));
          }
        });
  }
}
