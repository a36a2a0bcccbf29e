package dev.tallygate.server.node;

import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.export.Sheet;
import dev.tallygate.reconciler.query.ReportsService;
import dev.tallygate.reconciler.query.UsageSheet;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.HttpCall;
import dev.tallygate.server.gateway.HttpReply;
import dev.tallygate.v1.QueryUsageRequest;
import dev.tallygate.v1.ReportsGrpc;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The routes that read history. Those with rows also come as CSV. */
final class ReportRoutes {
  private static final String FORMAT = "format";
  private static final Set<Role> READERS = Set.of(Role.ANALYST, Role.TEAM_ADMIN);

  private ReportRoutes() {}

  static void install(Api api, Workers workers, ReportsService reports) {
    api.rpc(ReportsGrpc.getQueryUsageMethod(), workers.serving(reports::queryUsage))
        .rpc(ReportsGrpc.getListEventsMethod(), workers.serving(reports::listEvents))
        .rpc(ReportsGrpc.getListDecisionsMethod(), workers.serving(reports::listDecisions))
        .rpc(ReportsGrpc.getGetOverviewMethod(), workers.serving(reports::getOverview))
        .rpc(ReportsGrpc.getGetReportMethod(), workers.serving(reports::getReport))
        .http(
            "GET",
            "/v1/usage",
            READERS,
            (caller, call) -> {
              boolean csv = wantsCsv(call);
              QueryUsageRequest request =
                  call.parameters(QueryUsageRequest.newBuilder(), FORMAT).build();
              return workers
                  .run(() -> reports.queryUsage(caller, request))
                  .thenApply(
                      answer ->
                          !csv
                              ? HttpReply.json(200, answer)
                              : csv(UsageSheet.of(request, answer.getRowsList()))
                                  .withHeader("next-page-token", answer.getNextPageToken()));
            })
        .http(
            "GET",
            "/api/v1/meters/{slug}/query",
            READERS,
            (caller, call) -> {
              boolean csv = wantsCsv(call);
              Map<String, List<String>> parameters = call.queries();
              parameters.remove(FORMAT);
              String slug = call.path("slug");
              return workers
                  .run(() -> reports.queryMeter(caller, slug, parameters))
                  .thenApply(
                      answer -> csv ? csv(answer.sheet()) : HttpReply.json(200, answer.json()));
            });
  }

  private static boolean wantsCsv(HttpCall call) {
    return switch (call.query(FORMAT)) {
      case "csv" -> true;
      case "json" -> false;
      case "" -> call.header("accept").startsWith("text/csv");
      default ->
          throw Refusal.invalid(
              "invalid_field",
              "format: " + Refusal.quote(call.query(FORMAT)) + " is neither json nor csv");
    };
  }

  private static HttpReply csv(Sheet sheet) {
    return HttpReply.text(200, "text/csv; charset=utf-8", sheet.csv(true))
        .withHeader("content-disposition", "attachment; filename=\"usage.csv\"");
  }
}
