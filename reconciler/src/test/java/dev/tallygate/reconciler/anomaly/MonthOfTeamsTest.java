package dev.tallygate.reconciler.anomaly;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MonthOfTeamsTest {
  private static final int TEAMS = 1000;

  @Test
  void underOnePercentOfOrdinaryTeamDaysRaiseAFinding() {
    long days =
        IntStream.range(0, TEAMS)
            .parallel()
            .mapToObj(SimulatedTeam::new)
            .mapToLong(
                team ->
                    team.series().stream()
                        .flatMap(series -> series.findings(0).stream())
                        .map(
                            finding ->
                                Instant.ofEpochMilli(finding.time()).truncatedTo(ChronoUnit.DAYS))
                        .distinct()
                        .count())
            .sum();

    System.out.printf("%d of %d team-days raised a finding%n", days, TEAMS * SimulatedTeam.DAYS);
    // The first week can raise none, so it does not count towards the allowance.
    assertThat(days).isLessThan(TEAMS * (SimulatedTeam.DAYS - 7) / 100);
  }

  @Test
  void tenfoldHoursAreFound() {
    SplittableRandom random = new SplittableRandom(1);
    int injected = 0;
    int found = 0;
    for (int seed = 0; injected < 300; seed++) {
      SimulatedTeam team = new SimulatedTeam(seed);
      int hour = random.nextInt(24 * 8, 24 * SimulatedTeam.DAYS);
      // Ten calls where one is usual is no event.
      if (team.usual[hour] >= 10) {
        team.requests[hour] = Math.rint(10 * team.usual[hour]);
        injected++;
        found +=
            team.series().get(0).findings(0).stream()
                    .anyMatch(finding -> finding.time() == SimulatedTeam.time(hour))
                ? 1
                : 0;
      }
    }

    System.out.printf("%d of %d tenfold hours were found%n", found, injected);
    assertThat(found).isGreaterThanOrEqualTo(injected * 97 / 100);
  }
}
