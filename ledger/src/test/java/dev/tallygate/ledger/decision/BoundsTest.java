package dev.tallygate.ledger.decision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.refusal.Refusal;
import org.junit.jupiter.api.Test;

class BoundsTest {
  private final Scene scene =
      new Scene()
          .policy(
              "{max_distinct_values: 3, teams: {acme: {limits: {run: {metric: requests, max: 9, per: run}}}}}");

  @Test
  void aNewValuePastTheBoundIsRefusedByNameWhileKnownOnesGoOn() {
    scene.as("u1").in("run", "r1").consume("requests", 1);
    scene.in("run", "r2").consume("requests", 1);

    assertThatThrownBy(() -> scene.in("run", "r3").consume("requests", 1))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("dimensions.run", "r3", "max_distinct_values");
    assertThatThrownBy(() -> scene.as("u2").in("run", "r1").reserve("a", 30, "requests", 1))
        .hasMessageStartingWith("user:");
    assertThat(scene.as("u1").consume("requests", 1).allowed()).isTrue();
    assertThat(scene.after(86_400).as("u2").consume("requests", 1).allowed()).isTrue();
  }

  @Test
  void usageThatHasHappenedIsCountedPastTheBound() {
    for (int user = 0; user < 5; user++) {
      scene.as("u" + user).report("e" + user, scene.now, "requests", 1);
    }
    assertThat(scene.billed("requests")).hasToString("5");
  }
}
