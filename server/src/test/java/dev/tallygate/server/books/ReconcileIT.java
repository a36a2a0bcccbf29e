package dev.tallygate.server.books;

import static dev.tallygate.server.books.Usage.event;
import static dev.tallygate.server.books.Usage.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ReconcileIT {
  private static final TestNode NODE = TestNode.shared();
  private static final String[] FINDING = {
    "/place", "/kind", "/day", "/expected", "/found", "/drift", "/repaired"
  };

  private final String team = Endpoint.team("books");

  private List<String> daily() {
    return lines(NODE, "select day, value from usage_daily where team_id = ? order by 1", team);
  }

  @Test
  void editedDeletedAndInventedRowsAreReportedAndRepaired() {
    Usage.send(
        NODE,
        event(team, "2024-05-01T10:00:00Z", "requests", 14),
        event(team, "2024-05-02T10:00:00Z", "requests", 5));
    assertThat(NODE.cli("reconcile").exit()).isZero();
    NODE.sql("update usage_daily set value = 50 where team_id = ? and day = '2024-05-01'", team);
    NODE.sql("delete from usage_daily where team_id = ? and day = '2024-05-02'", team);
    NODE.sql("insert into usage_daily values (?, 'requests', 9, '1999-01-01')", team);

    Endpoint.Result result = NODE.cli("reconcile");

    assertThat(result.exit()).isEqualTo(3);
    assertThat(result.out().lines().map(line -> line.replaceAll(" +", " ")))
        .contains(
            "usage_daily differs " + team + " requests 2024-05-01 14 50 36 yes",
            "usage_daily missing " + team + " requests 2024-05-02 5 0 -5 yes",
            "usage_daily extra " + team + " requests 1999-01-01 0 9 9 yes");
    assertThat(daily()).containsExactly("2024-05-01 14", "2024-05-02 5");
    JsonNode listed = NODE.get("/v1/reconciliations?pageSize=1").ok().get("runs");
    assertThat(lines(listed, "/kind", "/status", "/driftedRows"))
        .containsExactly("manual repaired 3");
    assertThat(NODE.get("/v1/reconciliations/" + listed.at("/0/id").asText()).ok().get("findings"))
        .hasSize(3);

    assertThat(Usage.reconcile(NODE).get("status").asText()).isEqualTo("clean");
  }

  @Test
  void theOtherAggregatesAreCheckedToo() {
    Usage.send(
        NODE,
        event(team, "2024-05-01T10:00:00Z", "storage.bytes_retained", 3, ", \"user\": \"ann\""));
    Usage.sync(NODE);
    NODE.sql("update usage_hourly set value = 4 where team_id = ?", team);
    NODE.sql("delete from usage_monthly where team_id = ?", team);
    NODE.sql("update usage_detail set user_id = 'bob' where team_id = ?", team);
    NODE.sql("delete from level_moments where team_id = ?", team);

    assertThat(lines(Usage.reconcile(NODE).get("findings"), "/place", "/kind", "/detail"))
        .containsExactly(
            "usage_monthly missing",
            "usage_hourly differs 10:00",
            "usage_detail missing 10:00 user=ann",
            "usage_detail extra 10:00 user=bob",
            "level_moments missing 10:00 user=ann");
    assertThat(
            lines(NODE, "select user_id, value from usage_daily_by_user where team_id = ?", team))
        .containsExactly("ann 3");
    assertThat(
            lines(
                NODE,
                "select unit_hours from usage_levels_daily where team_id = ? and day = '2024-05-01'",
                team))
        .containsExactly("42");
  }

  @Test
  void aLateEventGrowsItsOwnReconciledDayAndAVoidShrinksIt() {
    NODE.put(
            "/v1/teams/" + team,
            "{\"limits\": {\"daily\": {\"metric\": \"requests\", \"max\": 10, \"window\": \"day\"}}}")
        .ok();
    Instant then = Instant.now().minus(Duration.ofDays(40));
    LocalDate day = LocalDate.ofInstant(then, ZoneOffset.UTC);
    Usage.send(NODE, event(team, then, "requests", 5));
    Usage.reconcile(NODE);

    Usage.send(
        NODE,
        "{\"id\": \"late\", \"team\": \""
            + team
            + "\", \"time\": \""
            + then
            + "\", \"quantities\": {\"requests\": 8}}");
    assertThat(Usage.reconcile(NODE).get("status").asText()).isEqualTo("clean");
    assertThat(daily()).containsExactly(day + " 13");
    assertThat(
            lines(NODE.get("/v1/teams/" + team + "/limits").ok().get("limits"), "/name", "/used"))
        .contains("daily 0");

    NODE.post(
            "/v1/void",
            "{\"team\": \"" + team + "\", \"id\": \"late\", \"reason\": \"sent in error\"}")
        .ok();
    assertThat(Usage.reconcile(NODE).get("status").asText()).isEqualTo("clean");
    assertThat(daily()).containsExactly(day + " 5");
  }

  @Test
  void liveTrafficIsNoDrift() {
    AtomicBoolean going = new AtomicBoolean(true);
    AtomicLong allowed = new AtomicLong();
    CompletableFuture<Void> traffic =
        CompletableFuture.runAsync(
            () -> {
              while (going.get()) {
                Usage.consume(NODE, team + "/" + allowed.get() % 5, "").ok();
                allowed.incrementAndGet();
              }
            },
            task -> new Thread(task).start());
    try {
      for (int run = 0; run < 2; run++) {
        long before = allowed.get();
        await().until(() -> allowed.get() > before + 5);
        JsonNode result = Usage.reconcile(NODE);
        assertThat(lines(result.get("findings"), FINDING)).isEmpty();
        assertThat(result.get("daysChecked").asLong()).isGreaterThanOrEqualTo(5);
      }
    } finally {
      going.set(false);
      traffic.join();
    }
    Usage.sync(NODE);
    assertThat(lines(NODE, "select sum(value) from usage_daily where team_id like ?", team + "/%"))
        .containsExactly(allowed.toString());
  }
}
