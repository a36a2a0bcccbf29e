package dev.tallygate.ledger.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Signals;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MaximumTest {
  private static final String TOKENS = "llm_tokens";
  private static final long HOUR = 3_600_000;

  private final Scene scene = new Scene();

  private Adjustment adjustment(
      Adjustment.Kind kind, Map<String, String> where, String factor, long ramp, boolean pending) {
    return new Adjustment(
        "a",
        kind,
        Scene.TEAM,
        where,
        null,
        null,
        Scene.amount(factor),
        scene.now,
        scene.now + HOUR,
        ramp,
        0,
        "why",
        pending,
        false,
        false);
  }

  @ParameterizedTest
  @CsvSource({
    "llm_tokens, 999, 100000",
    "llm_tokens, 1000, 125000",
    "llm_tokens, 20000, 200000",
    "wallet.tx, 20000, 100000"
  })
  void stakeMultipliesAllButSafetyLimits(String metric, long stake, String max) {
    scene.team(
        "stake: " + stake + ", limits: {it: {metric: " + metric + ", max: 100000, window: month}}");

    assertThat(scene.standing().max()).hasToString(max);
  }

  @Test
  void theFourDynamicFactorsMultiplyAndAreListedUntilTheyGoStale() {
    Signals.Health health =
        new Signals.Health(Amount.ONE, Amount.ZERO, Amount.of(25), Amount.of(100));
    scene
        .limit("metric: llm_tokens, max: 2000, window: call, dynamic: true")
        .with(
            new Signals(
                Map.of("", new Signals.Service(Scene.amount("0.666667"), health, scene.now)),
                Map.of(
                    new Signals.Subject(Scene.TEAM, null),
                    new Signals.Conduct(null, Scene.amount("1.1"), scene.now))));

    assertThat(scene.standing().max()).hasToString("2508");
    assertThat(scene.standing().maximum().factors().get(0).parts())
        .map(factor -> factor.name() + " " + factor.value())
        .containsExactly("load 1.2", "priority 1", "behaviour 1.1", "health 0.95");
    assertThat(scene.after(301).standing().max()).hasToString("2200");
  }

  @Test
  void failedSettlementsLowerADynamicMaximumAndPriorityRaisesIt() {
    scene.limit("metric: llm_tokens, max: 1000, window: call, dynamic: true");
    for (int i = 0; i < 4; i++) {
      scene.reserve("r" + i, 60, TOKENS, 10);
      scene.settle("r" + i, new Provenance.Outcome(i > 0, Amount.of(4)), TOKENS, 10);
    }

    assertThat(scene.standing().max()).hasToString("850");
    assertThat(scene.overview().efficiency()).hasToString("0.4");
    scene.priority = Priority.CRITICAL;
    assertThat(scene.standing().max()).hasToString("1275");
  }

  @Test
  void aCeilingRefusesWithItsMaximumAndNoHopeInWaiting() {
    Decision denied =
        scene.limit("metric: llm_tokens, max: 2100, window: call").consume(TOKENS, 3_500);

    assertThat(denied.denial().ceiling()).hasToString("2100");
    assertThat(denied.retryAfterSeconds()).isZero();
    assertThat(List.of(scene.consume(TOKENS, 2_100), scene.consume(TOKENS, 2_100)))
        .allMatch(Decision::allowed);
  }

  @Test
  void anOverrideCountsOnceApprovedAndEndsByItself() {
    scene.limit("metric: llm_tokens, max: 100, window: month");

    assertThat(
            scene
                .with(Signals.NONE, adjustment(Adjustment.Kind.OVERRIDE, Map.of(), "2", 0, true))
                .standing()
                .max())
        .hasToString("100");
    assertThat(
            scene
                .with(Signals.NONE, adjustment(Adjustment.Kind.OVERRIDE, Map.of(), "2", 0, false))
                .standing()
                .max())
        .hasToString("200");
    assertThat(scene.after(3_600).standing().max()).hasToString("100");
  }

  @Test
  void maintenanceRampsBack() {
    scene
        .limit("metric: llm_tokens, max: 100, window: month")
        .with(Signals.NONE, adjustment(Adjustment.Kind.MAINTENANCE, Map.of(), "3", HOUR, false));

    assertThat(scene.after(3_600).standing().max()).hasToString("300");
    assertThat(scene.after(1_800).standing().max()).hasToString("200");
    assertThat(scene.after(1_800).standing().max()).hasToString("100");
  }

  @Test
  void aSuspensionStopsOnlyItsSubject() {
    scene.with(
        Signals.NONE,
        adjustment(Adjustment.Kind.SUSPENSION, Map.of("agent", "loop"), "1", 0, false));

    assertThat(scene.in("agent", "loop").consume("agent_runs", 1).denial().code())
        .isEqualTo("anomaly_detected");
    assertThat(scene.in("agent", "other").consume("agent_runs", 1).allowed()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "stake: 20000, limits: {it: {metric: requests, max: 100, window: day}}",
        "limits: {it: {metric: requests, max: unlimited, window: day}}",
        "limits: {it: {metric: requests, max: 1, window: day, mode: soft}}"
      })
  void anEmergencyCapHoldsEveryTeam(String team) {
    scene.policy("caps: {requests: {max: 3, window: day}}\nteams: {acme: {" + team + "}}");

    assertThat(scene.allowed(5, "requests")).isEqualTo(3);
  }

  @Test
  void grantsAreSpentAfterTheAllowanceByPriorityAndWhatIsLeftLastsIntoTheNextPeriod() {
    scene.team(
        "limits: {it: {metric: requests, max: 10, window: day}}, grants: {"
            + "lasting: {limit: it, amount: 5, priority: 2}, brief: {limit: it, amount: 4, priority: 1, until: '2026-03-11T00:00:00Z'}}");

    assertThat(scene.allowed(15, "requests")).isEqualTo(15);
    assertThat(scene.after(86_400).allowed(20, "requests")).isEqualTo(14);
    assertThat(scene.after(86_400).allowed(20, "requests")).isEqualTo(10);
  }

  @Test
  void aRecurringGrantRollsOverNoMoreThanItMay() {
    scene
        .team(
            "limits: {it: {metric: requests, max: 0, window: day}}, grants: {daily: {limit: it, amount: 5, every: day, rollover: 2}}")
        .consume("requests", 1);

    assertThat(scene.after(86_400).allowed(20, "requests")).isEqualTo(7);
    assertThat(scene.after(86_400).allowed(20, "requests")).isEqualTo(5);
  }

  @Test
  void poolsKeepEachListedUsersPartAndChargeMoreForTheBurst() {
    scene.team(
        "users: {a: {}, b: {}}, limits: {it: {metric: requests, max: 110, window: day, pools: {reserved: 10}}}");

    assertThat(scene.as("a").consume("requests", 60, "cost", 60).cost()).hasToString("60");
    assertThat(scene.consume("requests", 10, "cost", 10).cost()).hasToString("15");
    assertThat(scene.consume("requests", 1).allowed()).isFalse();
    assertThat(scene.as("b").allowed(40, "requests")).isEqualTo(30);
    scene.priority = Priority.CRITICAL;
    assertThat(scene.allowed(20, "requests")).isEqualTo(10);
  }

  @Test
  void aThresholdAlertsOncePerPeriodAndAgainUnderARaisedLimit() {
    scene.limit("metric: requests, max: 100, window: day");
    Function<Integer, List<Alert>> use =
        amount -> {
          scene.consume("requests", amount);
          return scene.commit();
        };

    assertThat(Stream.of(79, 2, 1, 1).map(use)).map(List::size).containsExactly(0, 1, 0, 0);
    scene.limit("metric: requests, max: 110, window: day");
    assertThat(use.apply(5)).hasSize(1);
    scene.after(86_400);
    assertThat(use.apply(110))
        .map(alert -> alert.figures().get("threshold").toString())
        .containsExactly("0.8", "0.95", "1");
  }

  @Test
  void aBudgetThatWillRunOutEarlyAlertsOnce() {
    scene.limit("metric: cost, max: 100, window: month").consume("cost", 50);

    assertThat(scene.commit()).map(Alert::kind).containsExactly(Alert.Kind.FORECAST);
    scene.consume("cost", 1);
    assertThat(scene.commit()).isEmpty();
  }
}
