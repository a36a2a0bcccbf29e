package dev.tallygate.reconciler.query;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Workers;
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
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The Reports RPCs. */
public final class ReportsService implements AutoCloseable {
  private final Database database;
  private final Supplier<Policy> policy;
  private final Supplier<PipelineLag> lag;
  private final Clock clock;
  private final Workers workers = new Workers("query", 4);

  public ReportsService(
      Database database, Supplier<Policy> policy, Supplier<PipelineLag> lag, Clock clock) {
    this.database = database;
    this.policy = policy;
    this.lag = lag;
    this.clock = clock;
  }

  public CompletableFuture<QueryUsageResponse> queryUsage(
      Caller caller, QueryUsageRequest request) {
    Policy current = policy.get();
    UsageQuery query =
        new UsageQuery(
            Viewer.of(caller, request.getTeam(), request.getUser()),
            request,
            current,
            clock.instant());
    return read(connection -> query.answer(connection, current.metrics()));
  }

  public CompletableFuture<ListEventsResponse> listEvents(
      Caller caller, ListEventsRequest request) {
    Viewer viewer = Viewer.of(caller, request.getTeam(), request.getUser());
    return read(connection -> Activity.events(connection, viewer, request));
  }

  public CompletableFuture<ListDecisionsResponse> listDecisions(
      Caller caller, ListDecisionsRequest request) {
    Viewer viewer = Viewer.of(caller, request.getTeam(), request.getUser());
    return read(connection -> Activity.decisions(connection, viewer, request));
  }

  public CompletableFuture<Overview> getOverview(Caller caller, GetOverviewRequest request) {
    Viewer viewer = Viewer.ofWholeTeam(caller, request.getTeam());
    return read(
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

  public CompletableFuture<Report> getReport(Caller caller, GetReportRequest request) {
    Reporter reporter =
        new Reporter(
            request,
            Viewer.ofWholeTeam(caller, request.getTeam()).team(),
            policy.get(),
            clock.instant());
    return read(reporter::report);
  }

  /** OpenMeter's meter query, given the parameters of its URL. */
  public CompletableFuture<MeterQuery.Answer> queryMeter(
      Caller caller, String slug, Map<String, List<String>> parameters) {
    return read(new MeterQuery(caller, slug, parameters, policy.get())::answer);
  }

  private <T> CompletableFuture<T> read(Database.Work<T> work) {
    return workers.submit(() -> database.read(work));
  }

  @Override
  public void close() {
    workers.close();
  }
}
