package dev.tallygate.enforcer.quota;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Timestamp;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.LimitStatus;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class DecisionMetricsTest {
  private final SimpleMeterRegistry registry = new SimpleMeterRegistry();
  private final DecisionMetrics metrics = new DecisionMetrics(registry);

  @Test
  void aQuietTeamStaysInViewUntilItsLimitResetsOrTwoHoursPass() {
    decide("soon", "10", 600);
    decide("late", "50", 86_400);
    assertThat(shownAt(0)).isEqualTo(Map.of("soon", 0.1, "late", 0.5));

    decide("late", "20", 86_400);
    assertThat(shownAt(100)).isEqualTo(Map.of("soon", 0.1, "late", 0.2));
    assertThat(shownAt(7_299)).isEqualTo(Map.of("late", 0.2));
    assertThat(shownAt(7_300)).isEmpty();
  }

  private void decide(String team, String remaining, long resetsAt) {
    metrics.record(
        team,
        Decision.newBuilder()
            .setAllowed(true)
            .addLimits(
                LimitStatus.newBuilder()
                    .setName("day")
                    .setMax("100")
                    .setRemaining(remaining)
                    .setWindowSeconds(86_400)
                    .setResetsAt(Timestamp.newBuilder().setSeconds(resetsAt)))
            .build());
  }

  private Map<String, Double> shownAt(long second) {
    metrics.refresh(Instant.ofEpochSecond(second));
    return registry.find("tallygate.quota.remaining.ratio").gauges().stream()
        .collect(Collectors.toMap(gauge -> gauge.getId().getTag("team"), Gauge::value));
  }
}
