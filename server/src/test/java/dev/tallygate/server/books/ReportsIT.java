package dev.tallygate.server.books;

import static dev.tallygate.server.books.Usage.event;
import static dev.tallygate.server.books.Usage.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReportsIT {
  private static final TestNode NODE = TestNode.shared();

  private final String team = Endpoint.team("reports");

  private List<String> section(String period, Object date, String title) {
    JsonNode sections =
        NODE.get("/v1/reports/" + period + "?team=" + team + "&date=" + date).ok().get("sections");
    return lines(
        sections.get(lines(sections, "/title").indexOf(title)).get("rows"),
        "/cells/0",
        "/cells/1",
        "/cells/2",
        "/cells/3",
        "/cells/4");
  }

  private Endpoint.Reply post(String route, String id, int tokens, String more) {
    return NODE.post(
        "/v1/" + route,
        "{'team': '%s', 'id': '%s', 'quantities': {'llm_tokens': %d}%s}"
            .formatted(team, id, tokens, more)
            .replace('\'', '"'));
  }

  @Test
  void eachReportAddsUpItsOwnPeriod() {
    Usage.send(
        NODE,
        event(team, "2025-03-31T10:00:00Z", "requests", 31),
        event(
            team,
            "2025-04-07T10:00:00Z",
            "requests",
            40,
            ", \"source\": \"chat\", \"user\": \"=ann\""),
        event(
            team,
            "2025-04-07T11:00:00Z",
            "cost",
            "0.25",
            ", \"dimensions\": {\"service\": \"search\"}"),
        event(team, "2025-04-13T23:59:59Z", "requests", 22),
        event(team, "2025-04-14T00:00:00Z", "requests", 28));
    Usage.sync(NODE);

    assertThat(section("daily", "2025-04-07", "Usage by service"))
        .containsExactly("search 0.25 0 0", "chat 0 0 40");
    assertThat(section("weekly", "2025-04-09", "Trends"))
        .containsExactly("cost 0.25 0", "requests 62 31 100");
    assertThat(section("monthly", "2025-04-30", "Projected demand"))
        .contains("requests 31 90 90 155");
    assertThat(NODE.cli("report", "--team", team, "--date", "2025-04-07", "--format", "csv").out())
        .contains(team + ",'=ann,0,0,40");
    assertThat(NODE.cli("report", "--date", "2025-02-30").err())
        .contains("date: \"2025-02-30\" is not a date");
  }

  @Test
  void theAuditShowsWhatWasAskedGrantedAndUsedAndTheReportsCountIt() {
    NODE.put("/v1/teams/" + team, "limits: {size: {metric: llm_tokens, max: 100, window: call}}")
        .ok();
    post("reserve", "held", 80, ", 'address': '192.0.2.7', 'userAgent': 'curl'").ok();
    post("settle", "held", 30, "").ok();
    assertThat(post("consume", "large", 101, "").status()).isEqualTo(403);

    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () ->
                assertThat(
                        lines(
                            NODE.get("/v1/decisions?team=" + team).ok().get("decisions"),
                            "/id",
                            "/outcome",
                            "/asked/llm_tokens",
                            "/granted/llm_tokens",
                            "/used/llm_tokens",
                            "/code"))
                    .containsExactlyInAnyOrder(
                        "held reserved 80 80",
                        "held settled 80 80 30",
                        "large denied 101   tokens_limit"));
    assertThat(
            lines(
                NODE,
                "select address, user_agent from decision_audit where team_id = ? and outcome = 'reserved'",
                team))
        .containsExactly("192.0.2.7 curl");
    String day = lines(NODE, "select max(day) from decisions_daily where team_id = ?", team).get(0);
    assertThat(section("daily", day, "Allowed and denied"))
        .containsExactly("allowed  1 50", "denied tokens_limit 1 50");
    assertThat(section("weekly", day, "Limits worth changing"))
        .containsExactly(team + " size 1 1 50");
    assertThat(section("monthly", day, "How often each limit bit")).containsExactly("size 1 1 1 0");
    Usage.sync(NODE);
    assertThat(NODE.cli("report", "monthly").out()).contains("Overrides and policy changes", team);
  }
}
