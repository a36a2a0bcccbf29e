package dev.tallygate.bench.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WorkloadTest {
  private static Stream<Workload.Use> uses(Workload.Teams teams, int count) {
    return Stream.generate(new Workload(teams, Workload.generatedTokens())::next).limit(count);
  }

  @Test
  void skewedCallsReachAllTeamsAndATenthGoToTheFirst() {
    Map<Integer, Long> calls =
        uses(Workload.Teams.SKEWED, 100_000)
            .collect(Collectors.groupingBy(Workload.Use::teamNumber, Collectors.counting()));
    assertThat(calls).hasSize(1_000);
    assertThat(calls.get(0)).isBetween(9_500L, 10_500L);
  }

  @Test
  void manyTeamsUsersAllCallBeforeAnyCallsAgain() {
    assertThat(
            uses(Workload.Teams.MANY, 200_000)
                .map(use -> use.team() + "/" + use.user())
                .distinct()
                .count())
        .isEqualTo(200_000);
  }
}
