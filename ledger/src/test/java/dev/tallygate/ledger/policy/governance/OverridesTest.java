package dev.tallygate.ledger.policy.governance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.document.AdjustmentItems;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.policy.document.PolicyState;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Overrides from request to end. */
class OverridesTest {
  private static final long HOUR = 3_600_000;
  private static final long WEEK = 7 * 24 * HOUR;

  private PolicyState state =
      Policies.apply(
          PolicyState.EMPTY,
          """
      teams: {acme: {limits: {a: {metric: cost, max: 1}, b: {metric: requests, max: 1}}, users: {vip: {preapproved: true}}}}
      """,
          0);

  private Adjustment store(Adjustment adjustment, long now) {
    state = state.edited(AdjustmentItems.storing(state, adjustment, now), true, now).after();
    return state.adjustments().get(AdjustmentItems.key(adjustment.id()));
  }

  private Adjustment request(String user, long now) {
    return store(Overrides.requested(state, "acme", user, null, "launch", now), now);
  }

  @Test
  void aPreapprovedUserGetsDoubleForFourHoursAndAskingAgainDoesNotRenewIt() {
    Adjustment override = request("vip", HOUR);

    assertThat(override.factorAt(HOUR)).isEqualTo(Amount.of(2));
    assertThat(override.factorAt(5 * HOUR - 1)).isEqualTo(Amount.of(2));
    assertThat(override.factorAt(5 * HOUR)).isEqualTo(Amount.ONE);
    assertThat(request("vip", 4 * HOUR)).isEqualTo(override);
    assertThat(request("vip", 5 * HOUR).until()).isEqualTo(9 * HOUR);
    assertThat(state.adjustments()).hasSize(1);
  }

  @Test
  void anyoneElsesFourHoursBeginAtApproval() {
    Adjustment pending = request("u", 0);
    assertThat(pending.activeAt(1)).isFalse();

    Adjustment approved = store(Overrides.approved(state, pending.id(), 10 * HOUR), 10 * HOUR);

    assertThat(approved.activeAt(14 * HOUR - 1)).isTrue();
    assertThat(approved.activeAt(14 * HOUR)).isFalse();
    assertThat(Overrides.approved(state, pending.id(), 12 * HOUR)).isEqualTo(approved);
  }

  @Test
  void aRequestLapsesAfterAWeekAndIsDroppedAWeekLater() {
    Adjustment pending = request("u", 0);

    assertThatThrownBy(() -> Overrides.approved(state, pending.id(), WEEK))
        .hasMessageContaining("may have lapsed");
    Adjustment later = request(null, 2 * WEEK + 1);
    assertThat(state.adjustments().values()).containsExactly(later);
  }

  @Test
  void requestsNeedAJustificationAKnownLimitAndRoomInTheQueue() {
    assertThatThrownBy(() -> Overrides.requested(state, "acme", "u", null, " ", 0))
        .hasMessageStartingWith("justification: is required");
    assertThatThrownBy(() -> Overrides.requested(state, "acme", "u", "c", "why", 0))
        .hasMessageStartingWith("limit: \"c\" is not a limit");
    store(Overrides.requested(state, "acme", "vip", "a", "why", 0), 0);
    assertThatThrownBy(() -> Overrides.requested(state, "acme", "vip", "b", "why", 0))
        .hasMessageContaining("one at a time");
    IntStream.range(0, 100).forEach(user -> request("u" + user, 0));
    assertThatThrownBy(() -> request("one more", 0))
        .hasMessageContaining("100 overrides already await approval");
  }

  @Test
  void aMaintenanceWindowRecursAndRampsBack() {
    Adjustment window =
        Policies.parse(
                "maintenance: {m: {factor: 3, from: 1970-01-02, until: '1970-01-02T02:00:00Z', ramp: 2h, every: 1d}}",
                0)
            .adjustments()
            .of("any")
            .get(0);

    assertThat(
            LongStream.of(23, 24, 26, 27, 28, 47, 48)
                .mapToObj(hour -> window.factorAt(hour * HOUR).toString()))
        .containsExactly("1", "3", "3", "2", "1", "1", "3");
  }
}
