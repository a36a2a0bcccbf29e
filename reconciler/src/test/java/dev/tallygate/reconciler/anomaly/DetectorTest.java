package dev.tallygate.reconciler.anomaly;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DetectorTest {
  private static final int MONTH = 30 * 24;

  private final SplittableRandom random = new SplittableRandom(7);

  private double rhythm(int hour) {
    return 1000 * (1.2 + Math.sin(2 * Math.PI * hour / 24)) * (1 + 0.05 * random.nextGaussian());
  }

  private static List<Integer> episodes(int hours, IntToDoubleFunction series) {
    Detector detector = new Detector();
    return IntStream.range(0, hours)
        .filter(
            hour ->
                detector.observe(SimulatedTeam.time(hour), series.applyAsDouble(hour)).anomaly())
        .boxed()
        .toList();
  }

  @Test
  void aNewSeriesIsNotJudged() {
    assertThat(episodes(100, hour -> hour == 90 ? 1e9 : rhythm(hour))).isEmpty();
  }

  @Test
  void steadyGrowthIsQuiet() {
    assertThat(episodes(2 * MONTH, hour -> rhythm(hour) * Math.pow(1.03, hour / 24.0))).isEmpty();
    assertThat(episodes(2 * MONTH, hour -> 10.0 * hour)).isEmpty();
  }

  @Test
  void aSparseSeriesIsQuiet() {
    assertThat(episodes(3 * MONTH, hour -> random.nextInt(20) == 0 ? 1 + random.nextInt(5) : 0))
        .isEmpty();
  }

  @Test
  void quietWeekendsAreQuiet() {
    assertThat(episodes(2 * MONTH, hour -> rhythm(hour) * (hour / 24 % 7 >= 5 ? 0.2 : 1)))
        .isEmpty();
  }

  @Test
  void aNoonLoadAtNightIsFound() {
    int night = 20 * 24 + 18;
    assertThat(episodes(MONTH, hour -> hour == night ? 2000 : rhythm(hour))).containsExactly(night);
  }

  @Test
  void aLongIncidentIsOneFindingAndDoesNotHideTheNext() {
    assertThat(
            episodes(
                MONTH,
                hour -> rhythm(hour) * ((hour >= 400 && hour < 410) || hour == 600 ? 10 : 1)))
        .containsExactly(400, 600);
  }

  @Test
  void anOutageIsFound() {
    assertThat(episodes(MONTH, hour -> hour >= 486 && hour < 494 ? 0 : rhythm(hour)))
        .singleElement()
        .matches(hour -> hour >= 486 && hour < 494);
  }

  @Test
  void scoresStayBetweenZeroAndOneOnAnySeriesPastItsMemory() {
    Detector detector = new Detector();
    double[] odd = {0, 1, -1, 1e100, -1e100, 1e-300, 0.1, 12345};
    for (int i = 0; i < History.MEMORY + 500; i++) {
      Verdict verdict =
          detector.observe(
              SimulatedTeam.time(i - random.nextInt(3)),
              i < 300 ? 0 : odd[random.nextInt(Math.min(odd.length, i / 300 + 1))]);
      assertThat(verdict.score()).isBetween(0.0, 1.0);
      assertThat(verdict.expected()).isFinite();
    }
    assertThatThrownBy(() -> detector.observe(0, Double.NaN)).hasMessageContaining("value must be");
  }
}
