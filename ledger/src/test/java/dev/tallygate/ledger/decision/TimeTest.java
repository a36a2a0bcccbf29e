package dev.tallygate.ledger.decision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.window.Period;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeTest {
  private final Scene scene = new Scene();

  private String period() {
    Period period = scene.standing().period();
    return Instant.ofEpochMilli(period.start()) + " " + Instant.ofEpochMilli(period.end());
  }

  @Test
  void theFirstCallOfANewDayIsAllowed() {
    scene
        .limit("metric: requests, max: 1, window: day")
        .at("2026-03-10T23:59:58Z")
        .consume("requests", 1);

    assertThat(scene.after(1).consumeAs("retried", "requests", 1).retryAfterSeconds()).isEqualTo(1);
    assertThat(scene.after(1).consumeAs("retried", "requests", 1).allowed()).isTrue();
  }

  @Test
  void aMonthOpensAtMidnightInTheTeamsZone() {
    scene
        .team("timezone: Asia/Tokyo, limits: {it: {metric: requests, max: 1, window: month}}")
        .at("2026-07-02T00:00:00Z")
        .consume("requests", 1);

    assertThat(scene.at("2026-07-31T14:59:59.999Z").consume("requests", 1).allowed()).isFalse();
    assertThat(scene.at("2026-07-31T15:00:00Z").consume("requests", 1).allowed()).isTrue();
  }

  @Test
  void aMonthlyLimitMadeInMidMonthResetsOnTheFirst() {
    scene.limit("metric: requests, max: 1, window: month");

    assertThat(period()).isEqualTo("2026-03-01T00:00:00Z 2026-04-01T00:00:00Z");
  }

  @Test
  void aMonthlyAnchorKeepsItsDayWhereThatExists() {
    scene
        .limit("metric: requests, max: 1, window: month, anchor: '2023-01-31T00:00:00Z'")
        .at("2023-02-10T00:00:00Z");
    assertThat(period()).isEqualTo("2023-01-31T00:00:00Z 2023-02-28T00:00:00Z");

    scene.at("2023-03-30T00:00:00Z");
    assertThat(period()).isEqualTo("2023-02-28T00:00:00Z 2023-03-31T00:00:00Z");
  }

  @ParameterizedTest
  @CsvSource({"2026-03-08T12:00:00Z, 23", "2026-11-01T12:00:00Z, 25"})
  void aDayOnWhichClocksChangeIsOnePeriod(String noon, long hours) {
    Period period =
        scene
            .team(
                "timezone: America/New_York, limits: {it: {metric: requests, max: 1, window: day}}")
            .at(noon)
            .standing()
            .period();

    assertThat(Duration.ofMillis(period.end() - period.start())).hasHours(hours);
  }

  @Test
  void anEventFarAheadIsRefusedAndClosesNoWindow() {
    scene.limit("metric: requests, max: 9, window: day");

    assertThatThrownBy(() -> scene.report("a", Scene.millis("2099-01-01T00:00:00Z"), "requests", 1))
        .hasMessageStartingWith("time: ");
    scene.report("b", scene.now, "requests", 2);
    assertThat(scene.standing().used()).hasToString("2");
  }

  @Test
  void anEventSlightlyAheadCountsWhenItsPeriodComes() {
    scene
        .limit("metric: requests, max: 9, window: day")
        .at("2026-03-10T23:50:00Z")
        .report("a", Scene.millis("2026-03-11T00:10:00Z"), "requests", 4);
    scene.commit();

    assertThat(scene.standing().used()).hasToString("0");
    assertThat(scene.after(3_600).standing().used()).hasToString("4");
  }

  @Test
  void aLateEventIsBilledAndLeavesTodaysQuotaAlone() {
    scene
        .limit("metric: requests, max: 9, window: month")
        .report("late", scene.now - Duration.ofDays(40).toMillis(), "requests", 5);

    assertThat(scene.standing().used()).hasToString("0");
    assertThat(scene.billed("requests")).hasToString("5");
  }

  @Test
  void aClockThatStepsBackOpensNoPeriodTwice() {
    scene
        .limit("metric: requests, max: 1, window: day")
        .at("2026-03-10T23:59:59Z")
        .consume("requests", 1);
    scene.after(2).consume("requests", 1);
    scene.commit();

    assertThat(scene.after(-2).consume("requests", 1).allowed()).isFalse();
    assertThat(scene.after(3).consume("requests", 1).allowed()).isFalse();
  }

  @Test
  void anchorChangeStartsAfreshOnANewMaximumAndNotOnBeingSwitched() {
    String limit = "metric: llm_tokens, window: 24h, anchor: change, ";
    scene.limit(limit + "max: 100").after(60).consume("llm_tokens", 70);

    scene.after(60).limit(limit + "max: 100, enabled: false").after(60).limit(limit + "max: 100");
    assertThat(scene.standing().used()).hasToString("70");

    scene.limit(limit + "max: 200");
    assertThat(scene.standing().used()).hasToString("0");
    assertThat(period()).isEqualTo("2026-03-10T12:03:00Z 2026-03-11T12:03:00Z");
  }
}
