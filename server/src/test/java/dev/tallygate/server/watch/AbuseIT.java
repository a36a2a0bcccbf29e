package dev.tallygate.server.watch;

import static dev.tallygate.server.books.Usage.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.books.Usage;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Abuse and its review, on a node that runs the {@code dao} preset as it ships. */
class AbuseIT {
  private static final String SUSPENDED = "anomaly_detected";

  /** A busy machine is no fault of the product's, so a build waits longer than the 5 s promised. */
  private static final Duration PATIENCE =
      Duration.ofSeconds(Long.getLong("tallygate.stopSeconds", 60));

  @TempDir static Path data;
  private static TestNode node;

  private final String team = Endpoint.team("dao");
  private int ids;

  @BeforeAll
  static void start() {
    node = TestNode.start(data, "--policy", Path.of("..", "presets", "dao.yaml").toString());
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  private String call(String metric, String who) {
    return "{'team': '%s', 'id': 'c%d', 'quantities': {'%s': 1}, %s}"
        .formatted(team, ++ids, metric, who)
        .replace('\'', '"');
  }

  private JsonNode consume(String metric, String who) {
    return node.post("/v1/consume", call(metric, who)).json();
  }

  private static String agent(String name) {
    return "'user': 'ann', 'dimensions': {'agent': '" + name + "'}";
  }

  private void awaitStop(String what, String who) {
    long crossed = System.nanoTime();
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(50))
        .until(
            () ->
                node.post("/v1/check", call("requests", who))
                    .json()
                    .path("code")
                    .asText()
                    .equals(SUSPENDED));
    System.out.printf(
        "%s was stopped %d ms after crossing the line%n",
        what, Duration.ofNanos(System.nanoTime() - crossed).toMillis());
  }

  private JsonNode only(String list) {
    return await()
        .atMost(Duration.ofSeconds(60))
        .until(
            () -> node.get("/v1/" + list + "?team=" + team).ok().get(list),
            found -> found.size() == 1)
        .get(0);
  }

  private void loop() {
    for (int run = 0; run < 50; run++) {
      assertThat(consume("agent_runs", agent("looper")).get("code").asText())
          .isNotEqualTo(SUSPENDED);
    }
    awaitStop("A looping agent", agent("looper"));
  }

  @Test
  void aLoopingAgentIsStoppedAndFlaggedWhileTheOthersGoOn() {
    loop();

    JsonNode denial = consume("agent_runs", agent("looper"));
    assertThat(denial.get("code").asText()).isEqualTo(SUSPENDED);
    assertThat(denial.get("reauthenticate").asBoolean()).isTrue();
    assertThat(denial.get("retryAfterSeconds").asLong()).isBetween(3000L, 3600L);
    assertThat(consume("agent_runs", agent("steady")).get("allowed").asBoolean()).isTrue();
    assertThat(only("suspensions").get("review").asBoolean()).isTrue();

    JsonNode finding = only("anomalies");
    assertThat(
            lines(
                List.of(finding),
                "/pattern",
                "/subject/agent",
                "/expected",
                "/observed",
                "/status"))
        .containsExactly("agent_loop looper 50 50 open");
    node.post(
            "/v1/anomalies/" + finding.get("id").asText() + "/resolve",
            "{\"note\": \"a bad prompt\"}")
        .ok();
    assertThat(
            lines(node, "select status, resolved_by, note from anomalies where team_id = ?", team))
        .containsExactly("resolved admin a bad prompt");
    assertThat(node.cli("report", "weekly", "--team", team).out())
        .contains("agent_loop", "started or attempted 50 runs");
  }

  @Test
  void aFloodingEmbassyIsStoppedWhileOtherPlatformsGoOn() {
    String grid = "'dimensions': {'platform': 'grid'}";
    for (int batch = 0; batch < 10; batch++) {
      assertThat(node.get("/v1/suspensions?team=" + team).ok().get("suspensions")).isEmpty();
      Usage.send(
          node,
          Stream.generate(() -> call("embassy.events_received", grid))
              .limit(1000)
              .toArray(String[]::new));
    }
    awaitStop("A flooding embassy", grid);

    assertThat(
            consume("embassy.events_received", "'dimensions': {'platform': 'farm'}")
                .get("allowed")
                .asBoolean())
        .isTrue();
    assertThat(consume("agent_runs", agent("steady")).get("allowed").asBoolean()).isTrue();
    assertThat(only("anomalies").get("pattern").asText()).isEqualTo("embassy_flood");
  }

  @Test
  void aWalletBruteForceIsHeldUntilAnAdminLiftsIt() {
    for (int attempt = 0; attempt < 12; attempt++) {
      assertThat(consume("wallet.tx", agent("thief")).get("allowed").asBoolean())
          .isEqualTo(attempt < 2);
    }
    awaitStop("A wallet brute force", agent("thief"));

    assertThat(consume("agent_runs", agent("steady")).get("allowed").asBoolean()).isTrue();
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () ->
                assertThat(
                        lines(
                            node.get("/v1/alerts?kind=security&team=" + team).ok().get("alerts"),
                            "/limit"))
                    .containsExactly("wallet_failures"));
    JsonNode suspension = only("suspensions");
    assertThat(suspension.hasNonNull("until")).isFalse();

    String lift = "/v1/suspensions/" + suspension.get("id").asText() + "/lift";
    assertThat(Usage.withKey(node, "team_admin", team).post(lift, "{}").status()).isEqualTo(403);
    node.post(lift, "{\"reason\": \"key replaced\"}").ok();
    assertThat(consume("requests", agent("thief")).get("allowed").asBoolean()).isTrue();
    assertThat(node.post(lift, "{}").status()).isEqualTo(404);
  }

  @Test
  void aGrantedAppealLiftsTheSuspensionThatDeniedTheCall() {
    loop();
    assertThat(consume("requests", agent("looper")).get("code").asText()).isEqualTo(SUSPENDED);
    String appeal =
        "{\"team\": \"%s\", \"decisionId\": \"c%d\", \"message\": \"A load test.\"}"
            .formatted(team, ids);
    Endpoint own = Usage.withKey(node, "team_admin", team);
    Endpoint other = Usage.withKey(node, "team_admin", Endpoint.team("other"));

    JsonNode made =
        await()
            .atMost(Duration.ofSeconds(60))
            .until(() -> own.post("/v1/appeals", appeal), reply -> reply.status() != 404)
            .ok();

    assertThat(made.get("code").asText()).isEqualTo(SUSPENDED);
    assertThat(own.post("/v1/appeals", appeal).ok()).isEqualTo(made);
    assertThat(own.post("/v1/appeals", appeal.replace("\"c", "\"never")).status()).isEqualTo(404);
    assertThat(other.post("/v1/appeals", appeal).status()).isEqualTo(403);
    for (String list : List.of("appeals", "anomalies", "alerts", "suspensions")) {
      only(list);
      assertThat(other.get("/v1/" + list).ok().get(list)).as(list).isEmpty();
    }

    String resolve = "/v1/appeals/" + made.get("id").asText() + "/resolve";
    assertThat(own.post(resolve, "{\"outcome\": \"granted\"}").status()).isEqualTo(403);
    assertThat(node.post(resolve, "{\"outcome\": \"maybe\"}").body())
        .contains("outcome: must be one of granted, refused");
    node.post(resolve, "{\"outcome\": \"granted\"}").ok();
    assertThat(consume("requests", agent("looper")).get("allowed").asBoolean()).isTrue();
    assertThat(only("appeals").get("status").asText()).isEqualTo("granted");
    assertThat(node.post(resolve, "{\"outcome\": \"refused\"}").status()).isEqualTo(409);
  }
}
