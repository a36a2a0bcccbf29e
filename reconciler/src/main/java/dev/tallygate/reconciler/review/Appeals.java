package dev.tallygate.reconciler.review;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.v1.Appeal;
import dev.tallygate.v1.CreateAppealRequest;
import dev.tallygate.v1.ListAppealsRequest;
import dev.tallygate.v1.ListAppealsResponse;
import dev.tallygate.v1.ResolveAppealRequest;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;

/** Appeals against denied and stopped calls. Its methods wait for Postgres. */
public final class Appeals {
  private static final int MOST_OPEN = 100;
  private static final int LONGEST_MESSAGE = 4000;
  private static final String GRANTED = "granted";
  private static final String REFUSED = "refused";
  private static final String OPEN = "open";

  private record Stored(Appeal appeal, Event call) {}

  private final Database database;
  private final Suspensions suspensions;
  private final Clock clock;

  public Appeals(Database database, Suspensions suspensions, Clock clock) {
    this.database = database;
    this.suspensions = suspensions;
    this.clock = clock;
  }

  public Appeal create(Caller caller, CreateAppealRequest request) {
    String team = Fields.required("team", request.getTeam());
    String decision = Fields.required("decisionId", request.getDecisionId());
    String message = Fields.optional("message", request.getMessage(), LONGEST_MESSAGE);
    String user = requireNonNullElse(caller.user(), "");
    return database.transaction(
        connection -> {
          String source =
              sourceOf(
                  connection,
                  team,
                  decision,
                  Fields.optional("source", request.getSource(), Fields.MAX_NAME),
                  user);
          String id = Alert.idOf(team, source, decision, user);
          Sql.lock(connection, "appeals of " + team);
          long added =
              Sql.update(
                  connection,
                  """
          insert into appeals (id, team_id, source, decision_id, user_id, dimensions, code, decision_reason, message, time, created_by)
          select ?, team_id, source, id, user_id, dimensions, code, reason, ?, ?, ? from decision_audit
          where team_id = ? and source = ? and id = ? and ? in ('', user_id) and outcome in ('denied', 'stopped')
          order by time desc limit 1 on conflict do nothing""",
                  id,
                  message,
                  Instant.ofEpochMilli(clock.millis()),
                  caller.name(),
                  team,
                  source,
                  decision,
                  user);
          if (added > 0
              && Sql.one(
                      connection,
                      "select count(*) from appeals where team_id = ? and status = 'open'",
                      row -> row.getLong(1),
                      team)
                  > MOST_OPEN) {
            throw Refusal.conflict(
                "too_many_appeals",
                "team: "
                    + Refusal.quote(team)
                    + " has "
                    + MOST_OPEN
                    + " open appeals; wait until an admin has resolved some");
          }
          return find(connection, id).appeal();
        });
  }

  public ListAppealsResponse list(Caller caller, ListAppealsRequest request) {
    Listing listing =
        new Listing("appeals")
            .where("team", "team_id = ?", request.getTeam())
            .where("user", "user_id = ?", caller.user())
            .choice("status", request.getStatus(), List.of(OPEN, GRANTED, REFUSED));
    Listing.Found<Appeal> page =
        database.session(
            connection ->
                listing.page(
                    connection, request.getPageSize(), request.getPageToken(), Appeals::appeal));
    return ListAppealsResponse.newBuilder()
        .addAllAppeals(page.items())
        .setNextPageToken(page.next())
        .setTotal(page.total())
        .build();
  }

  /** The appeal stays open until the lift is stored, so that a failed call can be made again. */
  public Appeal resolve(Caller caller, ResolveAppealRequest request) {
    String id = Fields.required("id", request.getId());
    String outcome = Listing.oneOf("outcome", request.getOutcome(), List.of(GRANTED, REFUSED));
    String note = Fields.optional("note", request.getNote(), Fields.MAX_VALUE);
    return database.transaction(
        connection -> {
          Stored stored = find(connection, id);
          String status = stored.appeal().getStatus();
          if (status.equals(outcome)) {
            return stored.appeal();
          }
          if (!status.equals(OPEN)) {
            throw Refusal.conflict(
                "already_resolved", "id: this appeal has been " + status + " already");
          }
          if (outcome.equals(GRANTED)) {
            suspensions.liftFor(stored.call(), caller, "Appeal " + id + " was granted").join();
          }
          return Sql.one(
              connection,
              "update appeals set status = ?, resolved_at = ?, resolved_by = ?, note = ? where id = ? returning *",
              Appeals::appeal,
              outcome,
              clock.instant(),
              caller.name(),
              note,
              id);
        });
  }

  private static String sourceOf(
      Connection connection, String team, String decision, String given, String user)
      throws SQLException {
    List<String> sources =
        Sql.query(
            connection,
            """
        select distinct source from decision_audit
        where team_id = ? and id = ? and ? in ('', source) and ? in ('', user_id) and outcome in ('denied', 'stopped')
        order by source limit 2""",
            row -> row.getString(1),
            team,
            decision,
            given,
            user);
    if (sources.isEmpty()) {
      throw Refusal.notFound(
          "decisionId: no denied or stopped call "
              + Refusal.quote(decision)
              + " of team "
              + Refusal.quote(team)
              + " is on record. Decisions show after a second or two and stay for 30 days; of a flood of denials only some ids are kept");
    }
    if (sources.size() > 1 && !sources.get(0).isEmpty()) {
      throw Refusal.invalid(
          "missing_field",
          "source: is required, because "
              + Refusal.quote(sources.get(0))
              + " and "
              + Refusal.quote(sources.get(1))
              + " both used this id");
    }
    return sources.get(0);
  }

  private static Stored find(Connection connection, String id) throws SQLException {
    return Sql.query(
            connection,
            "select * from appeals where id = ? for update",
            row -> {
              Appeal appeal = appeal(row);
              return new Stored(
                  appeal,
                  Event.about(
                      appeal.getTeam(),
                      appeal.getUser().isEmpty() ? null : appeal.getUser(),
                      Columns.map(row, "dimensions")));
            },
            id)
        .stream()
        .findFirst()
        .orElseThrow(() -> Refusal.notFound("id: there is no appeal " + Refusal.quote(id)));
  }

  private static Appeal appeal(ResultSet row) throws SQLException {
    Appeal.Builder appeal =
        Appeal.newBuilder()
            .setId(row.getString("id"))
            .setTeam(row.getString("team_id"))
            .setSource(row.getString("source"))
            .setDecisionId(row.getString("decision_id"))
            .setUser(row.getString("user_id"))
            .setCode(row.getString("code"))
            .setDecisionReason(row.getString("decision_reason"))
            .setMessage(row.getString("message"))
            .setCreatedBy(row.getString("created_by"))
            .setStatus(row.getString("status"))
            .setResolvedBy(row.getString("resolved_by"))
            .setNote(row.getString("note"));
    Columns.ifPresent(row, "time", appeal::setTime);
    Columns.ifPresent(row, "resolved_at", appeal::setResolvedAt);
    return appeal.build();
  }
}
