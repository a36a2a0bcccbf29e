package dev.tallygate.reconciler.anomaly;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.reconciler.HandClock;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SurgeWatchTest {
  private static final int HOURS = 20 * 24 + 9;
  private static final long NOW = SimulatedTeam.time(HOURS) + 600_000;

  private final double[] past =
      IntStream.range(0, HOURS).mapToDouble(hour -> 100 + hour % 5).toArray();
  private final List<Alert> alerts = new ArrayList<>();
  private final HandClock clock = new HandClock(NOW);
  private int reads;
  private final SurgeWatch watch =
      new SurgeWatch(
          (teams, now) -> {
            reads++;
            return List.of(series(past));
          },
          alert -> {
            alerts.add(alert);
            return completedFuture(null);
          },
          clock);

  private static HourlySeries series(double[] values) {
    return new HourlySeries("acme", "requests", SimulatedTeam.START, values);
  }

  private void total(int daysAgo, long used) {
    List<Amount> hours = new ArrayList<>(Collections.nCopies(DayTotals.HOURS, Amount.ZERO));
    hours.set(HOURS % 24, Amount.of(used));
    watch.take(
        List.of(
            new DayTotals(
                "acme",
                LocalDate.of(2026, 3, 22).minusDays(daysAgo),
                1,
                Map.of("requests", hours))));
  }

  @Test
  void aSurgeIsReportedOnceBeforeItsHourEndsUnderTheIdThatTheNightGivesIt() {
    total(0, 5);
    total(0, 300);
    assertThat(alerts).isEmpty();

    total(0, 600);
    total(0, 1000);

    assertThat(alerts)
        .singleElement()
        .extracting(Alert::message)
        .asString()
        .matches(
            "Team \"acme\" used 600 requests in the hour from 2026-03-22T09:00:00Z, where about 10\\d was expected.");
    assertThat(reads).isOne();
    double[] ended = Arrays.copyOf(past, HOURS + 1);
    ended[HOURS] = 1000;
    assertThat(series(ended).findings(0)).extracting(Alert::id).containsExactly(alerts.get(0).id());
  }

  @Test
  void aSurgeThatGoesOnIntoTheNextHourIsTheSameEpisode() {
    past[HOURS - 1] = 1000;
    total(0, 1000);
    assertThat(alerts).isEmpty();
  }

  @Test
  void aSurgeThatCameWithItsHistoryIsFoundOncePostgresHasThat() {
    double[] history = past.clone();
    Arrays.fill(past, 0);
    total(0, 1000);
    assertThat(alerts).isEmpty();

    System.arraycopy(history, 0, past, 0, HOURS);
    clock.set(NOW + 60_000);
    watch.take(List.of());
    watch.take(List.of());

    assertThat(alerts).hasSize(1);
    assertThat(reads).isEqualTo(2);
  }

  @Test
  void lateUsageIsNoSurgeButHasThePastReadAgain() {
    total(0, 5);
    clock.set(NOW + 60_000);
    total(0, 6);
    clock.set(NOW + 120_000);
    total(0, 7);
    assertThat(reads).isEqualTo(2);

    total(3, 1_000_000);
    clock.set(NOW + 180_000);
    total(0, 8);

    assertThat(reads).isEqualTo(3);
    assertThat(alerts).isEmpty();
  }
}
