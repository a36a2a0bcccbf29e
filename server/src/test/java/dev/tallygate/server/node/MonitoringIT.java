package dev.tallygate.server.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.server.fixture.Checkout;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The dashboards and alert rules in {@code deploy/}, against what a node really has. */
class MonitoringIT {
  private static final String TEAM = Endpoint.team("dash'board");
  private static final Pattern METRIC = Pattern.compile("\\b(tallygate|jvm|process)_\\w+");
  private static TestNode node;

  @BeforeAll
  static void useTheNode() {
    node = TestNode.shared();
    node.put(
            "/v1/teams/" + TEAM,
            "{\"limits\":{\"food\":{\"metric\":\"embassy.food.update\",\"max\":1,\"window\":\"24h\",\"sliding\":true}}}")
        .ok();
    String call =
        """
        {"id": "%s", "team": "%s", "user": "u7", "dimensions": {"service": "triage", "platform": "farm"},
         "quantities": {"requests": 1, "cost": 2, "embassy.food.update": 1, "embassy.events_received": 1}}
        """;
    node.post("/v1/consume", call.formatted("allowed", TEAM)).ok();
    assertThat(node.post("/v1/consume", call.formatted("denied", TEAM)).status()).isEqualTo(403);
    node.post("/v1/events", "[" + call.formatted("event", TEAM) + ", {}]").ok();
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              node.post("/v1/sync", "{}").ok();
              return !node.sql(
                      "SELECT 1 FROM decision_audit WHERE team_id = ? AND outcome = 'denied'", TEAM)
                  .isEmpty();
            });
  }

  private static List<String> inDashboards(String field) throws IOException {
    List<String> found = new ArrayList<>();
    for (Path dashboard : Checkout.files("deploy/grafana/dashboards", ".json")) {
      found.addAll(new ObjectMapper().readTree(dashboard.toFile()).findValuesAsText(field));
    }
    assertThat(found).isNotEmpty();
    return found;
  }

  @Test
  void everyQueryOfADashboardGivesTheAnalystRows() throws Exception {
    try (var analyst = node.analyst();
        Statement sql = analyst.createStatement()) {
      for (String query :
          Stream.concat(inDashboards("rawSql").stream(), inDashboards("query").stream()).toList()) {
        String filled =
            query
                .replaceAll(
                    "\\$__timeFilter\\((\\w+)\\)",
                    "$1 BETWEEN now() - interval '1 day' AND now() + interval '1 hour'")
                .replace("${team:sqlstring}", "'" + TEAM.replace("'", "''") + "'")
                .replace("${user:sqlstring}", "'u7'")
                .replace("${metric:sqlstring}", "'requests'");
        assertThat(sql.executeQuery(filled).next()).as(filled).isTrue();
      }
    }
  }

  @Test
  void everyMetricThatDashboardsAlertsOrTheManualNameIsExported() throws IOException {
    String named =
        String.join("\n", inDashboards("expr"))
            + Checkout.read(Path.of("deploy/prometheus/alerts.yml"))
            + Checkout.read(Path.of("docs/monitoring.md"));
    List<String> metrics =
        METRIC.matcher(named).results().map(MatchResult::group).distinct().toList();
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () -> {
              Set<String> exported =
                  node.get("/metrics")
                      .body()
                      .lines()
                      .map(line -> line.replaceFirst("^# TYPE ", "").split("[ {]")[0])
                      .collect(Collectors.toSet());
              assertThat(metrics.stream().filter(metric -> !exported.contains(metric))).isEmpty();
            });
  }

  @Test
  void noLabelGrowsWithWhatCallersSend() {
    node.get("/v1/teams/" + Endpoint.team("unbounded") + "/limits").ok();
    node.get("/v1/unbounded");
    assertThat(node.get("/metrics").body())
        .contains("route=\"GET /v1/teams/{team}/limits\"")
        .doesNotContain("unbounded");
  }
}
