package dev.tallygate.reconciler.query;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.nightly.Runs;
import dev.tallygate.reconciler.report.Reporter;
import dev.tallygate.v1.GetOverviewRequest;
import dev.tallygate.v1.GetReportRequest;
import dev.tallygate.v1.ListDecisionsRequest;
import dev.tallygate.v1.ListDecisionsResponse;
import dev.tallygate.v1.ListEventsRequest;
import dev.tallygate.v1.ListEventsResponse;
import dev.tallygate.v1.Overview;
import dev.tallygate.v1.PipelineLag;
import dev.tallygate.v1.QueryUsageRequest;
import dev.tallygate.v1.QueryUsageResponse;
import dev.tallygate.v1.Report;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The Reports RPCs. Its methods wait for Postgres. */
public final class ReportsService {
  private final Database database;
  private final Supplier<Policy> policy;
  private final Supplier<PipelineLag> lag;
  private final Clock clock;

  public ReportsService(
      Database database, Supplier<Policy> policy, Supplier<PipelineLag> lag, Clock clock) {
    this.database = database;
    this.policy = policy;
    this.lag = lag;
    this.clock = clock;
  }

  public QueryUsageResponse queryUsage(Caller caller, QueryUsageRequest request) {
    Policy current = policy.get();
    UsageQuery query =
        new UsageQuery(
            Viewer.of(caller, request.getTeam(), request.getUser()),
            request,
            current,
            clock.instant());
    return database.read(connection -> query.answer(connection, current.metrics()));
  }

  public ListEventsResponse listEvents(Caller caller, ListEventsRequest request) {
    Viewer viewer = Viewer.of(caller, request.getTeam(), request.getUser());
    return database.read(connection -> Activity.events(connection, viewer, request));
  }

  public ListDecisionsResponse listDecisions(Caller caller, ListDecisionsRequest request) {
    Viewer viewer = Viewer.of(caller, request.getTeam(), request.getUser());
    return database.read(connection -> Activity.decisions(connection, viewer, request));
  }

  public Overview getOverview(Caller caller, GetOverviewRequest request) {
    Viewer viewer = Viewer.ofWholeTeam(caller, request.getTeam());
    return database.read(
        connection -> {
          Overview.Builder overview =
              Today.overview(connection, viewer, Partitions.dayOf(clock.millis()))
                  .setCurrency(policy.get().settings().currency());
          if (caller.team() == null) {
            Runs.latest(connection, 1).forEach(overview::setLastRun);
            overview.setLag(lag.get());
          }
          return overview.build();
        });
  }

  public Report getReport(Caller caller, GetReportRequest request) {
    Reporter reporter =
        new Reporter(
            request,
            Viewer.ofWholeTeam(caller, request.getTeam()).team(),
            policy.get(),
            clock.instant());
    return database.read(reporter::report);
  }

  /** OpenMeter's meter query, given the parameters of its URL. */
  public MeterQuery.Answer queryMeter(
      Caller caller, String slug, Map<String, List<String>> parameters) {
    return database.read(new MeterQuery(caller, slug, parameters, policy.get())::answer);
  }
}
