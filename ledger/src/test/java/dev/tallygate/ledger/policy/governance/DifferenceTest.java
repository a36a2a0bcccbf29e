package dev.tallygate.ledger.policy.governance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.syntax.Node;
import java.util.List;
import org.junit.jupiter.api.Test;

/** How a change is shown. */
class DifferenceTest {
  private static PolicyState.Change change(String before, String after) {
    PolicyState state = Policies.apply(PolicyState.EMPTY, before, 1);
    return state.edited(Edit.replacingFile(state.items(), Node.parse(after)), true, 2);
  }

  @Test
  void onlyWhatDiffersIsListedWhateverTheOrderAndQuoting() {
    PolicyState.Change change =
        change(
            "teams: {a: {stake: 1, timezone: UTC}, b: {stake: 1, timezone: UTC}, c: {}}",
            "teams: {b: {timezone: UTC, stake: '1'}, a: {stake: 2, timezone: UTC, users: {u: {}}}}");

    assertThat(Difference.summary(change))
        .isEqualTo("changed teams.a.stake from 1 to 2; added teams.a.users.u; deleted teams.c");
  }

  @Test
  void secretsAreNeverShown() {
    String alerts =
        "alerts: {destinations: {ops: {webhook: 'https://example.com/%1$s', secret: whsec_%2$s}}, smtp: {host: example.com, from: a@example.com, username: u, password: %1$s}}";
    String first = alerts.formatted("hush1", "hush".repeat(11));
    String second = alerts.formatted("hush2", "hush".repeat(12));

    for (PolicyState.Change change :
        List.of(change("{}", first), change(first, second), change(second, "{}"))) {
      assertThat(Difference.of(change.rewrites(), 10).toString())
          .contains("(secret)")
          .doesNotContain("hush");
      assertThat(Difference.summary(change)).doesNotContain("hush");
    }
  }
}
