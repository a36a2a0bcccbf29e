package dev.tallygate.ledger.policy.governance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.Place;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a team admin may and may not do. An operator has raised the team's {@code raised}. */
class TeamAdminRulesTest {
  private static final PolicyState STATE =
      Policies.apply(
          PolicyState.EMPTY,
          """
      default_plan: p
      plans:
        p:
          limits:
            rpm: {metric: requests, max: 60, window: 1m, sliding: true, per: user, block_for: 1m}
            raised: {metric: cost, max: 10, window: month}
            lowered: {metric: agent_runs, max: 10, window: day}
            wallet: {metric: wallet.tx, max: 2, window: hour, mode: soft}
            fresh: {metric: llm_tokens, max: 100, window: 24h, anchor: change}
            fresh-each: {metric: llm_tokens, max: 100, window: 24h, anchor: change, per: user}
      teams:
        acme:
          limits: {raised: {max: 50}, lowered: {max: 1}}
          users: {vip: {preapproved: true, limits: {rpm: {max: 500}}}}
      """,
          1);

  private static void change(String user, String limit, String value) {
    ItemKey item = user == null ? ItemKey.team("acme") : ItemKey.user("acme", user);
    Place place = limit == null ? Place.of(item) : Place.of(item, "limits", limit);
    TeamAdminRules.check(
        STATE.edited(place.set(STATE.items(), Node.parse(value)), true, 2), "acme");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          | rpm        | max: 30
          | lowered    | max: 10
          | lowered    | ~
          | raised     | max: 40
          | wallet     | mode: hard
          | own        | {metric: requests, max: 1000000, window: day}
          | fresh-each | max: 50
      u   | raised     | max: 50
      u   | rpm        | {max: 999, enabled: false}
      vip | rpm        | max: 400
      vip |            | {preapproved: true}
      vip |            | ~
      """)
  void allowed(String user, String limit, String value) {
    assertThatCode(() -> change(user, limit, value)).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          | rpm        | max: 61              | max 61 is above 60
          | rpm        | max: unlimited       | max unlimited is above 60
          | raised     | max: 51              | max 51 is above 10
          | rpm        | window: 1s           | must stay as they are
          | rpm        | sliding: false       | must stay as they are
          | rpm        | per: session         | must stay as they are
          | rpm        | where: {model: none} | must stay as they are
          | rpm        | metric: agent_runs   | must stay as they are
          | lowered    | anchor: change       | must stay as they are
          | rpm        | mode: shadow         | only become stricter
          | rpm        | block_for: 0         | only become stricter
          | rpm        | dynamic: true        | nor dynamic changed
          | wallet     | stake: true          | stake cannot be switched on
          | fresh      | max: 99              | would start a fresh window
      u   | fresh      | max: 99              | would start a fresh window
      u   | rpm        | max: 61              | for user "u": max 61 is above 60
      vip | rpm        | max: 501             | for user "vip"
      u   |            | preapproved: true    | only an operator can pre-approve
      """)
  void refused(String user, String limit, String value, String cause) {
    assertThatThrownBy(() -> change(user, limit, value))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.kind()).isEqualTo(Refusal.Kind.FORBIDDEN))
        .hasMessageContaining(cause);
  }
}
