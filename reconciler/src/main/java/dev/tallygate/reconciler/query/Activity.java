package dev.tallygate.reconciler.query;

import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Page;
import dev.tallygate.reconciler.database.Query;
import dev.tallygate.v1.AuditedDecision;
import dev.tallygate.v1.ListDecisionsRequest;
import dev.tallygate.v1.ListDecisionsResponse;
import dev.tallygate.v1.ListEventsRequest;
import dev.tallygate.v1.ListEventsResponse;
import dev.tallygate.v1.RecordedEvent;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** Recent ledger entries and decisions, newest first. */
final class Activity {
  private static final int USUAL_ROWS = 50;
  private static final List<String> OUTCOMES =
      List.of(
          "consumed",
          "reserved",
          "denied",
          "shadow_denied",
          "settled",
          "released",
          "expired",
          "expiry_billed",
          "stopped");

  private Activity() {}

  static ListEventsResponse events(Connection connection, Viewer viewer, ListEventsRequest request)
      throws SQLException {
    Page page =
        Page.of(request.getPageSize(), request.getPageToken(), USUAL_ROWS, Page.LONGEST_LIST);
    List<RecordedEvent> rows =
        from("usage_events", viewer, request.getId())
            .add("order by recorded_at desc, sequence desc, team_id" + page.clause())
            .rows(connection, Activity::event);
    return ListEventsResponse.newBuilder()
        .addAllEvents(page.rows(rows))
        .setNextPageToken(page.nextToken(rows))
        .build();
  }

  static ListDecisionsResponse decisions(
      Connection connection, Viewer viewer, ListDecisionsRequest request) throws SQLException {
    if (!request.getOutcome().isEmpty() && !OUTCOMES.contains(request.getOutcome())) {
      throw Refusal.invalid(
          "invalid_field",
          "outcome: "
              + Refusal.quote(request.getOutcome())
              + " is not one of "
              + String.join(", ", OUTCOMES));
    }
    Page page =
        Page.of(request.getPageSize(), request.getPageToken(), USUAL_ROWS, Page.LONGEST_LIST);
    List<AuditedDecision> rows =
        from("decision_audit", viewer, request.getId())
            .and("outcome = ?", request.getOutcome())
            .add("order by time desc, serial desc, team_id" + page.clause())
            .rows(connection, Activity::decision);
    return ListDecisionsResponse.newBuilder()
        .addAllDecisions(page.rows(rows))
        .setNextPageToken(page.nextToken(rows))
        .build();
  }

  private static Query from(String table, Viewer viewer, String id) {
    return new Query()
        .add("select * from " + table + " where true")
        .add(viewer.conditions())
        .and("id = ?", Fields.optional("id", id, Fields.MAX_NAME));
  }

  private static RecordedEvent event(ResultSet row) throws SQLException {
    return RecordedEvent.newBuilder()
        .setTeam(row.getString("team_id"))
        .setSource(row.getString("source"))
        .setId(row.getString("id"))
        .setUser(row.getString("user_id"))
        .setTime(Columns.timestamp(row, "time"))
        .setRecordedAt(Columns.timestamp(row, "recorded_at"))
        .setOrigin(row.getString("origin"))
        .putAllQuantities(Columns.map(row, "quantities"))
        .putAllDimensions(Columns.map(row, "dimensions"))
        .putAllMetadata(Columns.map(row, "metadata"))
        .setUnpriced(row.getBoolean("unpriced"))
        .build();
  }

  private static AuditedDecision decision(ResultSet row) throws SQLException {
    return AuditedDecision.newBuilder()
        .setTeam(row.getString("team_id"))
        .setSource(row.getString("source"))
        .setId(row.getString("id"))
        .setUser(row.getString("user_id"))
        .setService(row.getString("service"))
        .setTime(Columns.timestamp(row, "time"))
        .setOutcome(row.getString("outcome"))
        .putAllAsked(Columns.map(row, "asked"))
        .putAllGranted(Columns.map(row, "granted"))
        .putAllUsed(Columns.map(row, "used"))
        .setCode(row.getString("code"))
        .setLimit(row.getString("limit_name"))
        .setReason(row.getString("reason"))
        .setPolicyVersion(row.getLong("policy_version"))
        .setAddress(row.getString("address"))
        .setUserAgent(row.getString("user_agent"))
        .setCount(row.getLong("count"))
        .putAllDimensions(Columns.map(row, "dimensions"))
        .build();
  }
}
