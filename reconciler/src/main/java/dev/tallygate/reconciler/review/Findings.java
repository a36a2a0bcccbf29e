package dev.tallygate.reconciler.review;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.v1.Anomaly;
import dev.tallygate.v1.ListAlertsRequest;
import dev.tallygate.v1.ListAlertsResponse;
import dev.tallygate.v1.ListAnomaliesRequest;
import dev.tallygate.v1.ListAnomaliesResponse;
import dev.tallygate.v1.RaisedAlert;
import dev.tallygate.v1.ResolveAnomalyRequest;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Anomalies and alerts for the API. Its methods wait for Postgres. */
public final class Findings {
  private static final List<String> KINDS =
      Stream.of(Alert.Kind.values()).map(kind -> kind.name().toLowerCase(Locale.ROOT)).toList();

  /** A key that is bound to a user sees what concerns that user. */
  private static final String OWN = "subject ->> 'user' = ?";

  private final Database database;
  private final Clock clock;

  public Findings(Database database, Clock clock) {
    this.database = database;
    this.clock = clock;
  }

  public ListAnomaliesResponse anomalies(Caller caller, ListAnomaliesRequest request) {
    Listing listing =
        new Listing("anomalies")
            .where("team", "team_id = ?", request.getTeam())
            .where("user", OWN, caller.user())
            .where("metric", "metric = ?", request.getMetric())
            .choice("status", request.getStatus(), List.of("open", "resolved"));
    Listing.Found<Anomaly> page =
        database.session(
            connection ->
                listing.page(
                    connection, request.getPageSize(), request.getPageToken(), Findings::anomaly));
    return ListAnomaliesResponse.newBuilder()
        .addAllAnomalies(page.items())
        .setNextPageToken(page.next())
        .setTotal(page.total())
        .build();
  }

  public Anomaly resolve(Caller caller, ResolveAnomalyRequest request) {
    String id = Fields.required("id", request.getId());
    String note = Fields.optional("note", request.getNote(), Fields.MAX_VALUE);
    return database
        .transaction(
            connection -> {
              Sql.update(
                  connection,
                  "update anomalies set status = 'resolved', resolved_at = ?, resolved_by = ?, note = ? where id = ? and status = 'open'",
                  clock.instant(),
                  caller.name(),
                  note,
                  id);
              return Sql.query(
                  connection, "select * from anomalies where id = ?", Findings::anomaly, id);
            })
        .stream()
        .findFirst()
        .orElseThrow(() -> Refusal.notFound("id: there is no anomaly " + Refusal.quote(id)));
  }

  public ListAlertsResponse alerts(Caller caller, ListAlertsRequest request) {
    Listing listing =
        new Listing("alerts")
            .where("team", "team_id = ?", request.getTeam())
            .where("user", OWN, caller.user())
            .choice("kind", request.getKind(), KINDS);
    return database.session(
        connection -> {
          Listing.Found<RaisedAlert.Builder> page =
              listing.page(
                  connection, request.getPageSize(), request.getPageToken(), Findings::alert);
          if (caller.isOperator() && caller.team() == null) {
            addDeliveries(
                connection,
                page.items().stream()
                    .collect(Collectors.toMap(RaisedAlert.Builder::getId, alert -> alert)));
          }
          return ListAlertsResponse.newBuilder()
              .addAllAlerts(page.items().stream().map(RaisedAlert.Builder::build).toList())
              .setNextPageToken(page.next())
              .setTotal(page.total())
              .build();
        });
  }

  private static void addDeliveries(Connection connection, Map<String, RaisedAlert.Builder> alerts)
      throws SQLException {
    Sql.query(
        connection,
        "select * from alert_deliveries where alert_id = any(?) order by destination",
        row ->
            requireNonNull(alerts.get(row.getString("alert_id")))
                .addDeliveries(
                    RaisedAlert.Delivery.newBuilder()
                        .setDestination(row.getString("destination"))
                        .setStatus(row.getString("status"))
                        .setAttempts(row.getInt("attempts"))
                        .setError(row.getString("error"))),
        alerts.keySet());
  }

  private static RaisedAlert.Builder alert(ResultSet row) throws SQLException {
    RaisedAlert.Builder alert =
        RaisedAlert.newBuilder()
            .setId(row.getString("id"))
            .setKind(row.getString("kind"))
            .setTeam(row.getString("team_id"))
            .putAllSubject(Columns.map(row, "subject"))
            .setLimit(row.getString("limit_name"))
            .setMetric(row.getString("metric"))
            .setMessage(row.getString("message"))
            .putAllFigures(Columns.map(row, "figures"));
    Columns.ifPresent(row, "time", alert::setTime);
    return alert;
  }

  private static Anomaly anomaly(ResultSet row) throws SQLException {
    Anomaly.Builder anomaly =
        Anomaly.newBuilder()
            .setId(row.getString("id"))
            .setTeam(row.getString("team_id"))
            .putAllSubject(Columns.map(row, "subject"))
            .setPattern(row.getString("pattern"))
            .setMetric(row.getString("metric"))
            .setScore(row.getBigDecimal("score").toPlainString())
            .setExpected(row.getBigDecimal("expected").toPlainString())
            .setObserved(row.getBigDecimal("observed").toPlainString())
            .setMessage(row.getString("message"))
            .setStatus(row.getString("status"))
            .setResolvedBy(row.getString("resolved_by"))
            .setNote(row.getString("note"));
    Columns.ifPresent(row, "time", anomaly::setTime);
    Columns.ifPresent(row, "resolved_at", anomaly::setResolvedAt);
    return anomaly.build();
  }
}
