package dev.tallygate.server.watch;

import static dev.tallygate.server.books.Usage.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tallygate.server.books.Usage;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AnomalyIT {
  private static final TestNode NODE = TestNode.shared();
  private static final int HOURS = 16 * 24;

  private final String team = Endpoint.team("anomaly");
  private final Instant thisHour = Instant.now().truncatedTo(ChronoUnit.HOURS);

  /** About 100 requests in each past hour, and ten times that in the one so many hours ago. */
  private void sendHistory(int spikeAgo) {
    Usage.send(
        NODE,
        IntStream.rangeClosed(1, HOURS)
            .mapToObj(
                ago ->
                    Usage.event(
                        team,
                        thisHour.minus(Duration.ofHours(ago)),
                        "requests",
                        ago == spikeAgo ? 1000 : 100 + ago % 5))
            .toArray(String[]::new));
  }

  private List<String> findings() {
    return lines(
        NODE.get("/v1/anomalies?team=" + team).ok().get("anomalies"),
        "/pattern",
        "/metric",
        "/observed");
  }

  @Test
  void theNightlyRunFindsATenfoldHourOnce() {
    sendHistory(30);

    Usage.reconcile(NODE);
    assertThat(findings()).containsExactly("statistical requests 1000");

    Usage.send(NODE, Usage.event(team, thisHour.minus(Duration.ofHours(30)), "requests", 1));
    Usage.reconcile(NODE);
    assertThat(findings()).containsExactly("statistical requests 1000");
  }

  @Test
  void aSurgeIsFoundOnTheStreamBeforeItsHourEnds() {
    sendHistory(0);
    Usage.sync(NODE);

    // Sent until found, since one that is sent as the hour turns belongs to the nightly run.
    await()
        .atMost(Duration.ofSeconds(60))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofSeconds(1))
        .until(
            () -> {
              Usage.send(NODE, Usage.event(team, Instant.now(), "requests", 1000));
              return !findings().isEmpty();
            });

    assertThat(findings()).singleElement().asString().startsWith("statistical requests");
    assertThat(NODE.get("/v1/suspensions?team=" + team).ok().get("suspensions")).isEmpty();
  }
}
