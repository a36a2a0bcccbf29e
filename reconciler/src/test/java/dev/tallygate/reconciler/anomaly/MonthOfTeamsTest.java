package dev.tallygate.reconciler.anomaly;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.reconciler.abuse.Watched;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MonthOfTeamsTest {
  private static final int TEAMS = 1000;

  /**
   * Playing every call of the month takes minutes, so a build plays each team's two busiest hours.
   */
  private static final boolean EVERY_CALL = Boolean.getBoolean("tallygate.everyCall");

  private record Month(long daysWithFindings, long calls, List<Adjustment> suspensions) {}

  @Test
  void ordinaryTeamsRaiseFindingsOnUnderOnePercentOfDaysAndNobodyIsSuspended() {
    List<Month> months =
        IntStream.range(0, TEAMS)
            .parallel()
            .mapToObj(seed -> live(new SimulatedTeam(seed)))
            .toList();

    long days = months.stream().mapToLong(Month::daysWithFindings).sum();
    System.out.printf(
        "%d of %d team-days raised a finding; %d calls were played%n",
        days, TEAMS * SimulatedTeam.DAYS, months.stream().mapToLong(Month::calls).sum());
    // The first week can raise no statistical finding, so it does not count towards the allowance.
    assertThat(days).isLessThan(TEAMS * (SimulatedTeam.DAYS - 7) / 100);
    assertThat(months).flatExtracting(Month::suspensions).isEmpty();
  }

  private static Month live(SimulatedTeam team) {
    Watched watched = new Watched("abuse: {act: true}");
    int busiest =
        IntStream.range(1, team.requests.length)
            .boxed()
            .max(Comparator.comparingDouble(hour -> team.requests[hour - 1] + team.requests[hour]))
            .orElseThrow();
    long calls =
        (EVERY_CALL ? IntStream.range(0, team.requests.length) : IntStream.of(busiest - 1, busiest))
            .mapToLong(hour -> team.play(hour, watched))
            .sum();
    long days =
        Stream.concat(
                watched.alerts.stream(),
                team.series().stream().flatMap(series -> series.findings(0).stream()))
            .map(finding -> Instant.ofEpochMilli(finding.time()).truncatedTo(ChronoUnit.DAYS))
            .distinct()
            .count();
    return new Month(days, calls, watched.suspensions());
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
