package dev.tallygate.ledger.policy.document;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.ledger.window.Window;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a policy file means, and what is said of one that cannot be meant. */
class PoliciesTest {
  private static final String PLANS =
      """
      default_plan: free
      plans:
        free:
          limits:
            tokens: {metric: llm_tokens, max: 100_000, window: month}
            rpm: {metric: requests, max: 60, window: 1m, sliding: true, per: user, mode: soft}
        pro:
          limits:
            tokens: {max: 500000}
        bare: {inherit: false}
        strict:
          limits:
            rpm: {metric: requests, max: 5, window: minute}
      """;

  private static Limit limit(Policy policy, String team, String user, String name) {
    return policy.team(team).limitsOf(user).stream()
        .filter(limit -> limit.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aUserOverridesTheTeamWhichOverridesItsPlanWhichOverridesTheDefaultPlan() {
    Policy policy =
        Policies.parse(
            PLANS
                + """
        teams:
          acme: {plan: pro, limits: {rpm: {max: 90}}, users: {u7: {limits: {rpm: {max: 120}}}}}
          empty:
        """,
            1);

    assertThat(limit(policy, "acme", "u7", "rpm").max()).isEqualTo(Amount.of(120));
    assertThat(limit(policy, "acme", "u7", "rpm").window()).isEqualTo(new Window.Sliding(60_000));
    assertThat(limit(policy, "acme", "u8", "rpm").max()).isEqualTo(Amount.of(90));
    assertThat(limit(policy, "acme", "u7", "tokens").max()).isEqualTo(Amount.of(500_000));
    assertThat(limit(policy, "empty", null, "tokens").max()).isEqualTo(Amount.of(100_000));
    assertThat(limit(policy, "unlisted", null, "rpm").max()).isEqualTo(Amount.of(60));
  }

  @Test
  void aPlanThatSpellsALimitOutOrDoesNotInheritTakesNothingFromTheDefaultPlan() {
    Policy policy = Policies.parse(PLANS + "teams: {a: {plan: strict}, b: {plan: bare}}", 1);

    assertThat(limit(policy, "a", null, "rpm").mode()).isEqualTo(Limit.Mode.HARD);
    assertThat(limit(policy, "a", null, "rpm").per()).isNull();
    assertThat(policy.team("b").limits()).isEmpty();
  }

  @Test
  void aDisabledOverrideFallsThrough() {
    Policy policy =
        Policies.parse(
            PLANS
                + "teams: {a: {limits: {rpm: {max: 90}}, users: {u: {limits: {rpm: {max: 1, enabled: false}}}}}}",
            1);

    assertThat(limit(policy, "a", "u", "rpm").max()).isEqualTo(Amount.of(90));
    assertThat(limit(policy, "a", "u", "rpm").enabled()).isTrue();
  }

  @Test
  void userOverridesCanBeForbiddenAndAllowedAgainForOneTeam() {
    String users = "users: {u: {limits: {rpm: {max: 1}}}}";
    Policy policy =
        Policies.parse(
            PLANS
                + "user_overrides: false\nteams: {a: {"
                + users
                + "}, b: {user_overrides: true, "
                + users
                + "}}",
            1);

    assertThat(limit(policy, "a", "u", "rpm").max()).isEqualTo(Amount.of(60));
    assertThat(limit(policy, "b", "u", "rpm").max()).isEqualTo(Amount.ONE);
  }

  @Test
  void numbersAndNamesAreReadAsWrittenWhateverYamlWouldMakeOfThem() {
    Policy policy =
        Policies.parse(
            """
        teams:
          no: {limits: {x: {metric: cost, max: 0.1000000001}}}
          007: {limits: {x: {metric: requests, max: 010}}}
          1e3: {limits: {x: {metric: requests, max: 123456789012345678901234}}}
          null: {stake: 1e3}
        """,
            1);

    assertThat(limit(policy, "no", null, "x").max()).hasToString("0.1000000001");
    assertThat(limit(policy, "007", null, "x").max()).hasToString("10");
    assertThat(limit(policy, "1e3", null, "x").max()).hasToString("123456789012345678901234");
    assertThat(policy.team("null").stake()).hasToString("1000");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      max: 200, window: 24h                 | 2000
      max: 100, window: 12h                 | 2000
      max: 1e2, window: 1d                  | 1000
      max: 100, window: 24h, enabled: false | 1000
      max: 100, window: 24h, mode: soft     | 1000
      """)
  void onlyANewMaxOrWindowMovesAnAnchorOfChange(String fields, long anchor) {
    String text =
        "{default_plan: p, plans: {p: {limits: {x: {metric: requests, anchor: change, %s}}}}}";
    PolicyState first =
        Policies.apply(PolicyState.EMPTY, text.formatted("max: 100, window: 24h"), 1000);

    Limit limit =
        limit(Policies.apply(first, text.formatted(fields), 2000).policy(), "t", null, "x");

    assertThat(limit.since()).isEqualTo(anchor);
    assertThat(((Window.Fixed) limit.window()).anchor()).isEqualTo(anchor);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      metric: request, max: 1                              | metric: "request" is not a declared metric; the nearest is "requests"
      metric: requests                                     | max: is required
      max: 1                                               | needs a metric
      metric: requests, max: -1                            | max: "-1" is negative
      metric: requests, max: .nan                          | max is a number or unlimited
      metric: requests, max: 100,000                       | write numbers as 100000 or 100_000
      metric: requests, max: 1, max: 2                     | "max" is given twice
      metric: requests, max:1                              | put a space after the colon
      metric: requests, max: 1, window: monthly            | did you mean "month"?
      metric: requests, max: 1, window: 32d                | is not between 1s and 31d
      metric: requests, max: 1, window: 60                 | is not a duration
      metric: requests, max: 1, sliding: true              | sliding: needs a window of time
      metric: requests, max: 1, window: day, anchor: soon  | anchor is a time, change or none
      metric: requests, max: 1, mode: sfot                 | did you mean "soft"?
      metric: requests, max: 1, block_for: 1m              | block_for: needs a window of time
      metric: requests, max: 1, per: user, pools: true     | only a limit on the whole team
      metric: requests, max: 1, pools: {shared: 0.5}       | add up to 1.2
      metric: agent_parallel_runs, max: 1, window: day     | a slot never resets
      metric: storage.bytes_retained, max: 1, window: day  | a level never resets
      """)
  void anImpossibleLimitIsRefusedWithItsLineAndAHint(String fields, String hint) {
    assertThatThrownBy(
            () -> Policies.parse("plans:\n  p:\n    limits:\n      x: {" + fields + "}", 1))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith("line 4: ")
        .hasMessageContaining(hint);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      plan: {}                                                     | plan: unknown key; did you mean "plans"?
      default_plan: gold                                           | "gold" is not under plans
      teams: {a: {timezone: Asia/Tokio}}                           | did you mean "Asia/Tokyo"?
      teams: [a, b]                                                | must be keys with values
      teams: {a: {grants: {g: {limit: x, amount: 1}}}}             | is not a limit of this team
      metrics: {a: {sum_of: [b]}, b: {sum_of: [a]}}                | would be made of itself
      metrics: {a: {sum_of: [llm_tokens, llm_tokens_input]}}       | would be counted twice
      metrics: {cost: {kind: level}}                               | is built in
      meters: [{slug: m, eventType: e, aggregation: SUM}]          | valueProperty: is required
      caps: {tokens: 5}                                            | caps.tokens: "tokens" is not a declared metric
      stake_multipliers: {lots: 2}                                 | stake_multipliers.lots
      quota_status: 402                                            | neither 403 nor 429
      warning_header: Content-Length                               | is not a free header name
      retention: 6m                                                | m is minutes
      maintenance: {m: {factor: 2, from: 2026-03-02, until: 2026-03-01}} | must be later than from
      alerts: {destination: {}}                                    | did you mean "destinations"?
      teams: !!HashMap {}                                | means nothing here
      """)
  void anImpossibleSettingIsRefusedWithItsLineAndAHint(String line, String hint) {
    assertThatThrownBy(() -> Policies.parse("# mine\n" + line, 1))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith("line 2: ")
        .hasMessageContaining(hint);
  }

  @Test
  void anEmptyFileIsNotTakenForAPolicyWithoutLimits() {
    assertThatThrownBy(() -> Policies.parse("# nothing\n", 1))
        .hasMessageContaining("is empty; to have no limits at all, write {}");
    assertThat(Policies.parse("{}", 1).unlisted().limits()).isEmpty();
  }

  @Test
  void nestingAndAliasesAreBounded() {
    StringBuilder aliases = new StringBuilder("a0: &a0 [x, x, x, x, x, x, x, x]\n");
    for (int level = 1; level < 20; level++) {
      aliases.append(
          "a%d: &a%d [%s]\n".formatted(level, level, ("*a" + (level - 1) + ",").repeat(8)));
    }

    assertThatThrownBy(() -> Policies.parse(aliases.toString(), 1))
        .hasMessageContaining("aliases make the document too large");
    assertThatThrownBy(() -> Policies.parse("[".repeat(10_000), 1))
        .hasMessageContaining("nested more than 32 deep");
    assertThatThrownBy(() -> Policies.parse("{\"a\":".repeat(10_000), 1))
        .hasMessageContaining("nested more than 32 deep");
  }

  @Test
  void changingOneOfAHundredThousandTeamsWritesAndResolvesOnlyThatOne() {
    Map<String, Object> teams = new HashMap<>();
    IntStream.range(0, 100_000).forEach(team -> teams.put("t" + team, Map.of("plan", "pro")));
    PolicyState before =
        Policies.apply(PolicyState.EMPTY, Node.parse(PLANS).with("teams", teams).toJson(), 1);

    PolicyState.Change change =
        before.edited(
            Place.of(ItemKey.team("t7"), "limits", "rpm")
                .set(before.items(), Node.parse("{max: 7}")),
            true,
            2);

    assertThat(change.written()).containsOnlyKeys(ItemKey.team("t7"));
    Policy after = change.after().policy();
    assertThat(limit(after, "t7", null, "rpm").max()).isEqualTo(Amount.of(7));
    assertThat(limit(before.policy(), "t7", null, "rpm").max()).isEqualTo(Amount.of(60));
    assertThat(
            teams.keySet().stream().filter(team -> after.team(team) != before.policy().team(team)))
        .containsExactly("t7");
  }
}
