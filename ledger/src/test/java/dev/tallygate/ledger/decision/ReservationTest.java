package dev.tallygate.ledger.decision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Signals;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReservationTest {
  private static final String TOKENS = "llm_tokens";

  private final Scene scene = new Scene().limit("metric: llm_tokens, max: 100, window: month");

  @Test
  void slotsOfHoldersThatVanishAreFreeAfterTheirLease() {
    scene.limit("metric: agent_parallel_runs, max: 2").reserve("a", 30, "agent_parallel_runs", 1);
    scene.reserve("b", 30, "agent_parallel_runs", 1);

    Decision full = scene.after(29).reserve("c", 30, "agent_parallel_runs", 1);

    assertThat(full.denial().code()).isEqualTo("agent_parallel_limit");
    assertThat(full.retryAfterSeconds()).isEqualTo(1);
    assertThat(scene.after(2).reserve("c", 30, "agent_parallel_runs", 2).allowed()).isTrue();
  }

  @Test
  void aHoldThatIsNeverSettledComesBackWhetherOrNotItsExpiryIsLogged() {
    scene.reserve("r", 300, TOKENS, 80);
    assertThat(scene.standing().remaining()).hasToString("20");
    assertThat(scene.expire("r")).isFalse();

    assertThat(scene.after(300).standing().remaining()).hasToString("100");
    assertThat(scene.expire("r")).isTrue();
    assertThat(scene.standing().remaining()).hasToString("100");
    assertThat(scene.ledger).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"10000, 1000, 140, 9860", "100, 80, 130, 0"})
  void settlingBillsTheActualAmount(long max, long reserved, long actual, String remaining) {
    scene
        .limit("metric: llm_tokens, window: month, max: " + max)
        .reserve("r", 300, TOKENS, reserved);

    Standing after = scene.settle("r", TOKENS, actual).standings().get(0);

    assertThat(List.of(after.used(), after.reserved(), after.remaining()))
        .containsExactly(Amount.of(actual), Amount.ZERO, Scene.amount(remaining));
  }

  @Test
  void settlingTwiceCountsOnce() {
    scene.reserve("r", 300, TOKENS, 80);
    scene.settle("r", TOKENS, 50);

    assertThat(scene.settle("r", TOKENS, 50).duplicate()).isTrue();
    assertThatThrownBy(() -> scene.settle("r", TOKENS, 51)).isInstanceOf(Refusal.class);
    assertThat(scene.billed(TOKENS)).hasToString("50");
  }

  @Test
  void aSettlementIsBilledInThePeriodInWhichItsReservationBegan() {
    scene.at("2026-03-31T23:59:00Z").reserve("r", 300, TOKENS, 80);

    scene.after(120).settle("r", TOKENS, 90);

    assertThat(scene.ledger)
        .singleElement()
        .extracting(Event::time)
        .isEqualTo(Scene.millis("2026-03-31T23:59:00Z"));
    assertThat(scene.standing().remaining()).hasToString("100");
  }

  @Test
  void expiryBillsProgressAndALateSettlementReplacesIt() {
    scene.reserve("r", 10, TOKENS, 80);
    scene.extend("r", TOKENS, 30);
    scene.after(11).expire("r");
    assertThat(scene.billed(TOKENS)).hasToString("30");

    scene.settle("r", TOKENS, 45);

    assertThat(List.of(scene.billed(TOKENS), scene.standing().used())).containsOnly(Amount.of(45));
  }

  @Test
  void whatASettlementLeavesOutIsBilledAsReservedAndSlotsAreOnlyFreed() {
    scene.reserve("r", 300, TOKENS, 80, "agent_runs", 1, "agent_parallel_runs", 1);

    scene.settle("r", "llm_tokens_input", 5, "llm_tokens_output", 6);

    assertThat(
            List.of(
                scene.billed(TOKENS),
                scene.billed("agent_runs"),
                scene.billed("agent_parallel_runs")))
        .containsExactly(Amount.of(11), Amount.ONE, Amount.ZERO);
  }

  @Test
  void releasingBillsNothing() {
    scene.reserve("r", 300, TOKENS, 80);

    assertThat(scene.release("r").standings().get(0).remaining()).hasToString("100");
    assertThat(scene.release("r").duplicate()).isTrue();
    assertThatThrownBy(() -> scene.release("other"))
        .hasMessageContaining("has no reservation \"other\"");
  }

  @Test
  void extendingRenewsAndSaysToStopAtALimit() {
    scene.reserve("r", 10, TOKENS, 80);

    assertThat(scene.after(9).extend("r", TOKENS, 100).allowed()).isTrue();
    assertThat(scene.after(9).extend("r", TOKENS, 101).denial().code()).isEqualTo("tokens_limit");
  }

  @Test
  void theBreakerTripsBeyondHalfAgainAsMuchAndOnlyOnce() {
    scene.as("u").reserve("r", 300, TOKENS, 40);

    assertThat(scene.extend("r", TOKENS, 60).allowed()).isTrue();
    assertThat(List.of(scene.extend("r", TOKENS, 61), scene.extend("r", TOKENS, 62)))
        .noneMatch(Decision::allowed);

    assertThat(scene.notices)
        .filteredOn(Notice.Trip.class::isInstance)
        .singleElement()
        .satisfies(
            trip -> {
              Adjustment penalty = ((Notice.Trip) trip).penalty();
              assertThat(penalty.review()).isTrue();
              assertThat(scene.with(Signals.NONE, penalty).after(3_599).standing().max())
                  .hasToString("50");
              assertThat(scene.after(1).standing().max()).hasToString("100");
            });
  }

  @Test
  void theBreakerTripsBeyondTwiceTheExpectedRate() {
    scene.reserve("r", 300, Map.of(TOKENS, Amount.of(2)), TOKENS, 80);

    assertThat(scene.after(5).extend("r", TOKENS, 20).allowed()).isTrue();
    assertThat(scene.extend("r", TOKENS, 21).denial().code()).isEqualTo("anomaly_detected");
  }
}
