package dev.tallygate.ledger.policy.document;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damaged policy files end in a policy or a refusal, and a policy reads back as it was stored. */
class PolicyFuzzTest {
  private static final int ROUNDS = Integer.getInteger("tallygate.fuzz.rounds", 2_500);
  private static final String SAMPLE =
      """
      default_plan: free
      currency: USD
      retention: 90d
      stake_multipliers: {0: 1.0, 1000: 1.25}
      caps: {cost: {max: 10, window: day}, requests: 5}
      alert_at: [0.5, 80%]
      reservations: {ttl: 60s, breaker: {amount: 1.5, penalty: 0.5}}
      dynamic: {range: [0.3, 3], load: {target: 0.8}, priority: {low: 0.5}}
      overrides: {factor: 2, duration: 4h}
      abuse: {act: true, patterns: {spike: {threshold: 5, window: 1m}}}
      alerts: {destinations: {ops: {webhook: "https://example.com/hook", secret_env: HOOK}}}
      prices: [{metric: searches, price: 0.01, per: 10, from: 2026-01-01}, {model: gpt-4o, input: 2.5, output: 10}]
      metrics: {searches: {}, both: {sum_of: [searches, requests]}, held: {kind: level}}
      meters:
        - {slug: calls, eventType: request, aggregation: SUM, valueProperty: $.n, groupBy: {route: $.route}}
      maintenance: {nightly: {factor: 2, from: 2026-03-01, until: "2026-03-01T02:00:00Z", ramp: 30m, every: 1d}}
      plans:
        free:
          limits:
            tokens: &tokens {metric: llm_tokens, max: 100000, window: month, anchor: 2026-01-31, pools: {burst: 0.1}}
            rpm: {metric: requests, max: 60, window: 1m, sliding: true, per: user, block_for: 5m}
        pro: {limits: {more: {<<: *tokens, anchor: change, where: {model: gpt-4o}}}}
      teams:
        acme:
          plan: pro
          stake: 1000
          timezone: Asia/Tokyo
          grants: {gift: {limit: tokens, amount: 5, priority: 1, every: month, rollover: 5}}
          users: {u7: {preapproved: true, limits: {rpm: {max: 120}}}}
      """;
  private static final List<String> SCRAPS =
      List.of(
          "",
          " ",
          "\n",
          "\t",
          "\r",
          ":",
          ",",
          "{",
          "}",
          "[",
          "]",
          "'",
          "\"",
          "#",
          "&a",
          "*tokens",
          "<<",
          "!",
          "!!str",
          "? ",
          "- ",
          "|",
          ">",
          "---",
          "%YAML",
          "~",
          "null",
          "true",
          "0",
          "-1",
          "1e999999999",
          "1e-30",
          "9".repeat(40),
          "0.5",
          "200%",
          "1s",
          "999999999999w",
          "unlimited",
          "change",
          "call",
          "none",
          "cost",
          "held",
          "user",
          "0000-01-01",
          "9999-12-31",
          "+99999-01-01",
          "{}",
          "[]",
          "[[]]",
          "[~]",
          "{a: ~}",
          "\"\"",
          "\"\\0\"",
          "\"\\ud800\"",
          "\"\\UFFFFFFFF\"",
          "\"\\n\"",
          "\"a\\u0085b\"",
          "\"\\uFEFF\"",
          "\"\\uFFFF\"",
          "\u00a0",
          "\u2028",
          "\ud83d\ude00",
          "\ud800",
          "x".repeat(300),
          "(",
          "$");
  private static final Pattern WORD = Pattern.compile("[\\w.$%/-]+|\\{[^{}]*}");

  @ParameterizedTest
  @ValueSource(strings = {"yaml", "json"})
  void damageEndsInAPolicyOrAClearRefusal(String format) {
    Random random = new Random(Long.getLong("tallygate.fuzz.seed", 20_260_301));
    String sample = format.equals("yaml") ? SAMPLE : Node.parse(SAMPLE).toJson();
    int accepted = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String text = damaged(random.nextBoolean() ? sample : damaged(sample, random), random);
      PolicyState state;
      try {
        state = Policies.apply(PolicyState.EMPTY, text, 1_000);
      } catch (Refusal refusal) {
        assertThat(refusal.kind()).as(text).isEqualTo(Refusal.Kind.INVALID);
        assertThat(refusal.getMessage())
            .as(text)
            .matches("(?s)line \\d+: .{10,1500}|not valid YAML: .*")
            .doesNotContain("\n", "Exception");
        continue;
      } catch (RuntimeException crash) {
        throw new AssertionError(text, crash);
      }
      accepted++;
      assertReadsBack(state, text);
    }
    assertThat(accepted).isBetween(ROUNDS / 50, ROUNDS / 2);
  }

  private static void assertReadsBack(PolicyState state, String text) {
    Node shown = PolicyFile.join(state.items(), true);
    for (String again : List.of(shown.toYaml(), shown.toJson())) {
      assertThatCode(
              () -> {
                assertThat(Policies.apply(state, again, 2_000).version())
                    .isEqualTo(state.version());
                assertThat(Policies.parse(again, 1_000).teams()).isEqualTo(state.policy().teams());
              })
          .as(text)
          .doesNotThrowAnyException();
    }
  }

  private static String damaged(String text, Random random) {
    List<MatchResult> words = WORD.matcher(text).results().toList();
    String scrap = SCRAPS.get(random.nextInt(SCRAPS.size()));
    if (random.nextInt(4) == 0) {
      int at = random.nextInt(text.length());
      return text.substring(0, at)
          + scrap
          + text.substring(Math.min(text.length(), at + random.nextInt(6)));
    }
    List<MatchResult> choices =
        random.nextBoolean()
            ? words
            : Pattern.compile("[\\w.$%/-]+").matcher(text).results().toList();
    MatchResult word = choices.get(random.nextInt(choices.size()));
    return text.substring(0, word.start())
        + (random.nextInt(4) == 0 ? choices.get(random.nextInt(choices.size())).group() : scrap)
        + text.substring(word.end());
  }
}
