package dev.tallygate.reconciler.alert;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.feed.Follower;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps alerts in Postgres, each once, and queues their deliveries in the same transaction. */
public final class AlertStore implements Follower.Handler {
  public static final String GROUP = "tallygate-alerts";

  private static final Logger LOG = LoggerFactory.getLogger(AlertStore.class);
  private static final Duration KEPT = Duration.ofDays(400);

  private final Database database;
  private final Supplier<Policy> policies;
  private final Clock clock;

  public AlertStore(Database database, Supplier<Policy> policies, Clock clock) {
    this.database = database;
    this.policies = policies;
    this.clock = clock;
  }

  @Override
  public void take(ConsumerRecords<byte[], byte[]> records) {
    for (Alert alert : Follower.read(records, Formats.BUILT_IN.alerts(), 0)) {
      try {
        add(List.of(alert));
      } catch (IllegalStateException e) {
        // Trying again cannot help where Postgres objects to the data, and would hold up the rest.
        if (!(e.getCause() instanceof SQLException cause
            && String.valueOf(cause.getSQLState()).matches("(22|54).*"))) {
          throw e;
        }
        LOG.error(
            "Alert {} cannot be stored and stays in {}: {}",
            Refusal.quote(alert.id()),
            Topics.ALERTS,
            e.getMessage());
      }
    }
  }

  /** Those of the alerts that are not stored yet. */
  public List<Alert> unknown(List<Alert> alerts) {
    Set<String> known =
        Set.copyOf(
            database.session(
                connection ->
                    Sql.query(
                        connection,
                        "select id from alerts where id = any(?)",
                        row -> row.getString(1),
                        alerts.stream().map(Alert::id).toList())));
    return alerts.stream().filter(alert -> !known.contains(alert.id())).toList();
  }

  public void add(List<Alert> alerts) {
    database.run(
        connection -> {
          for (Alert alert : alerts) {
            if (insert(connection, alert)) {
              insertFinding(connection, alert);
              queue(connection, alert);
            }
          }
        });
  }

  /** Deletes old alerts, with their findings and deliveries, and old appeals. */
  public void prune(long now) {
    Instant oldest = Instant.ofEpochMilli(now).minus(KEPT);
    database.run(
        connection -> {
          Sql.update(connection, "delete from alerts where time < ?", oldest);
          Sql.update(connection, "delete from appeals where time < ?", oldest);
        });
  }

  static Alert read(ResultSet row) throws SQLException {
    Map<String, Amount> figures = new TreeMap<>();
    Columns.map(row, "figures").forEach((name, value) -> figures.put(name, Amount.parse(value)));
    return new Alert(
        row.getString("id"),
        Alert.Kind.valueOf(row.getString("kind").toUpperCase(Locale.ROOT)),
        row.getTimestamp("time").getTime(),
        row.getString("team_id"),
        Columns.map(row, "subject"),
        row.getString("limit_name"),
        row.getString("metric"),
        row.getString("message"),
        figures);
  }

  private static boolean insert(Connection connection, Alert alert) throws SQLException {
    return Sql.update(
            connection,
            "insert into alerts values (?, ?, ?, ?, ?::jsonb, ?, ?, ?, ?::jsonb) on conflict do nothing",
            alert.id(),
            AlertJson.kind(alert),
            Instant.ofEpochMilli(alert.time()),
            alert.team(),
            AlertJson.object(alert.subject()).toString(),
            alert.limit(),
            alert.metric(),
            alert.message(),
            AlertJson.object(alert.figures()).toString())
        == 1;
  }

  private static void insertFinding(Connection connection, Alert alert) throws SQLException {
    Map<String, Amount> figures = alert.figures();
    if (figures.keySet().containsAll(List.of(Figures.SCORE, Figures.EXPECTED, Figures.OBSERVED))) {
      Sql.update(
          connection,
          """
          insert into anomalies (id, team_id, subject, pattern, metric, time, score, expected, observed, message)
          select id, team_id, subject, coalesce(nullif(limit_name, ''), 'statistical'), metric, time, ?, ?, ?, message
          from alerts where id = ?""",
          figures.get(Figures.SCORE),
          figures.get(Figures.EXPECTED),
          figures.get(Figures.OBSERVED),
          alert.id());
    }
  }

  /** What is found in old history is kept, but nobody is woken for it. */
  private void queue(Connection connection, Alert alert) throws SQLException {
    Instant now = clock.instant();
    List<String> names =
        policies.get().settings().alerts().byName().entrySet().stream()
            .filter(entry -> entry.getValue().wants(alert))
            .map(Map.Entry::getKey)
            .toList();
    boolean history =
        alert.kind() == Alert.Kind.ANOMALY
            && Instant.ofEpochMilli(alert.time()).isBefore(now.minus(Retries.PATIENCE));
    if (!names.isEmpty() && !history) {
      Sql.update(
          connection,
          "insert into alert_deliveries (alert_id, destination, queued_at, due_at) select ?, unnest(?), ?, ?",
          alert.id(),
          names,
          now,
          now);
    }
  }
}
