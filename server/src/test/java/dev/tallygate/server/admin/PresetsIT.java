package dev.tallygate.server.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.server.fixture.Checkout;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Reply;
import dev.tallygate.server.fixture.TestNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Walks up to each limit of each preset. A preset is a whole policy, so this has its own node. */
class PresetsIT {
  private static final String LEAST = "0.000000000001";

  @TempDir private static Path data;
  private static TestNode node;

  @BeforeAll
  static void start() {
    node = TestNode.start(data);
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  private static void apply(String preset) {
    Endpoint.Result applied =
        node.cli(
            "policy", "apply", Checkout.ROOT.resolve("presets/" + preset + ".yaml").toString());
    assertThat(applied.exit()).as(applied.err()).isZero();
  }

  private static String team(String settings) {
    String team = Endpoint.team("preset");
    node.put("/v1/teams/" + team, "{" + settings + "}").ok();
    return team;
  }

  /** {@code whose} is empty, or a user or dimension such as {@code service=personas}. */
  private static Reply call(String verb, String team, String whose, String metric, Object amount) {
    ObjectNode call =
        new ObjectMapper()
            .createObjectNode()
            .put("id", UUID.randomUUID().toString())
            .put("team", team);
    call.putObject("quantities").put(metric, amount.toString());
    if (!whose.isEmpty()) {
      String[] pair = whose.split("=", -1);
      (pair[0].equals("user") ? call : call.putObject("dimensions")).put(pair[0], pair[1]);
    }
    return node.post("/v1/" + verb, call.toString());
  }

  private static Reply consume(String team, String whose, String metric, Object amount) {
    return call("consume", team, whose, metric, amount);
  }

  private static String outcome(Reply reply) {
    return (reply.status()
            + " "
            + reply.json().path("code").asText()
            + " "
            + reply.json().path("limit").asText())
        .strip();
  }

  /**
   * Each row names a limit, its metric, what it is per, the limits that would refuse first and are
   * lifted, its denial, and its max on each plan. A new team uses all of it and is refused more.
   */
  private static void walk(List<String> plans, String table) {
    for (String row : table.lines().toList()) {
      List<String> cells = Stream.of(row.split("\\|", -1)).map(String::strip).toList();
      String limit = cells.get(0);
      String metric = cells.get(1);
      String per = cells.get(2);
      String lifted = cells.get(3).replaceAll("[\\w-]+", "$0: {max: unlimited}");
      String[] maximums = cells.get(5).split(" +", -1);
      String verb = metric.equals("agent_parallel_runs") ? "reserve" : "consume";
      String whose = per.isEmpty() ? "" : per + "=a";
      for (int plan = 0; plan < plans.size(); plan++) {
        String team = team("plan: " + plans.get(plan) + ", limits: {" + lifted + "}");
        String max = maximums[Math.min(plan, maximums.length - 1)];
        List<String> outcomes =
            List.of(
                outcome(call(verb, team, whose, metric, max)),
                outcome(call(verb, team, whose, metric, metric.contains("cost") ? LEAST : 1)));
        assertThat(outcomes)
            .as("%s on %s", limit, plans.get(plan))
            .containsExactly("200", cells.get(4) + " " + limit);
        if (!per.isEmpty()) {
          assertThat(
                  outcome(
                      call(verb, team, per + "=b", metric, metric.contains("cost") ? LEAST : 1)))
              .as("%s for another %s", limit, per)
              .isEqualTo("200");
        }
      }
    }
  }

  @Test
  void saas() {
    apply("saas");
    walk(
        List.of("free", "pro"),
        """
        tokens-month      | llm_tokens             |           | tpm | 429 tokens_limit   | 100000 500000
        ai-requests-month | ai_requests            |           |     | 429 quota_exceeded | 1000 5000
        files-month       | files                  |           |     | 429 quota_exceeded | 100 500
        analyses-month    | analyses               |           |     | 429 quota_exceeded | 50 200
        budget            | cost                   |           |     | 429 cost_exceeded  | 50 200
        storage           | storage.bytes_retained |           |     | 429 quota_exceeded | 1000000000 50000000000
        rpm               | requests               |           |     | 429 rate_limited   | 60 120
        tpm               | llm_tokens             |           |     | 429 rate_limited   | 20000 100000
        user-tokens       | llm_tokens             | user      | tpm | 429 tokens_limit   | 50000 250000
        session-tokens    | llm_tokens             | session   | tpm | 429 tokens_limit   | 30000 150000
        workspace-tokens  | llm_tokens             | workspace | tpm | 429 tokens_limit   | 80000 400000
        """);

    String enterprise = team("plan: enterprise");
    assertThat(
            node.get(
                    "/v1/teams/"
                        + enterprise
                        + "/limits?user=a&dimensions.session=a&dimensions.workspace=a")
                .ok()
                .findValuesAsText("max"))
        .hasSize(11)
        .containsOnly("unlimited");
    assertThat(outcome(consume(enterprise, "user=a", "llm_tokens", 1_000_000_000)))
        .isEqualTo("200");
    node.put("/v1/teams/" + enterprise + "/limits/budget", "{max: 5000}").ok();
    assertThat(outcome(consume(enterprise, "", "cost", 5_000))).isEqualTo("200");
    assertThat(outcome(consume(enterprise, "", "cost", LEAST)))
        .isEqualTo("429 cost_exceeded budget");
  }

  @Test
  void dao() {
    apply("dao");
    // Using up a limit in one call looks like abuse, and a suspension would hide the limit.
    assertThat(
            node.put("/v1/settings/abuse", "{act: false}")
                .ok()
                .at("/differences/0/before")
                .asText())
        .isEqualTo("true");
    walk(
        List.of("Freemium", "Casual", "Premium", "Platformium"),
        """
        storage        | storage.bytes_retained  |          |                                | 403 quota_exceeded       | 100000000 500000000 5000000000 25000000000
        tokens-month   | llm_tokens              |          | cost-day, run-tokens, run-cost | 403 tokens_limit         | 100000 1000000 10000000 100000000
        runs-day       | agent_runs              |          | runs-minute                    | 403 quota_exceeded       | 20 100 500 5000
        runs-minute    | agent_runs              |          |                                | 429 rate_limited         | 5 10 20 40
        agent-minute   | agent_runs              | agent    |                                | 429 rate_limited         | 3 5 10 20
        parallel-runs  | agent_parallel_runs     |          |                                | 429 agent_parallel_limit | 1 2 5 20
        run-tools      | agent_tools_used        | run      |                                | 403 quota_exceeded       | 10 20 50 100
        run-tokens     | llm_tokens              | run      |                                | 403 tokens_limit         | 20000 50000 200000 1000000
        run-cost       | llm_cost_1t             | run      |                                | 403 cost_exceeded        | 0.25 1 4 20
        cost-day       | llm_cost_1t             |          | run-cost                       | 403 cost_exceeded        | 0.5 3 25 200
        cost-month     | llm_cost_1t             |          | cost-day, run-cost             | 403 cost_exceeded        | 2 20 200 2000
        browser-hour   | browser_actions         |          |                                | 403 quota_exceeded       | 10 30 120 600
        embassy-energy | embassy.energy.update   |          |                                | 403 quota_exceeded       | 10000
        embassy-food   | embassy.food.update     |          |                                | 403 quota_exceeded       | 5000
        embassy-water  | embassy.water.update    |          |                                | 403 quota_exceeded       | 5000
        embassy-events | embassy.events_received | platform |                                | 429 rate_limited         | 600
        wallet-tx      | wallet.tx               | user     |                                | 403 quota_exceeded       | 2
        claims         | payout.claims           | user     |                                | 403 quota_exceeded       | 10
        stake-ops      | wallet.stake_ops        | user     |                                | 403 quota_exceeded       | 5
        """);

    String staked = team("stake: 20000");
    assertThat(consume(staked, "", "storage.bytes_retained", 1).ok().at("/limits/0/max").asText())
        .isEqualTo("200000000");
    assertThat(consume(staked, "user=a", "wallet.tx", 1).ok().at("/limits/0/max").asText())
        .isEqualTo("2");

    String team = team("");
    assertThat(consume(team, "", "llm_tokens", 1_500).ok().get("cost").asText()).isEqualTo("0.015");
    assertThat(consume(team, "", "router.invoke", 159).header("X-DAARION-Usage-Warning")).isNull();
    assertThat(consume(team, "", "router.invoke", 1).header("X-DAARION-Usage-Warning"))
        .isEqualTo("near limit");
    assertThat(consume(team, "", "router.invoke", 240).ok().get("throttleMillis").asLong())
        .isEqualTo(5_000);
    assertThat(consume(team, "", "searches", 75).ok().get("throttleMillis").asLong())
        .isEqualTo(2_500);
  }

  @Test
  void tenants() {
    apply("tenants");
    walk(List.of("tenant"), "user-tokens | llm_tokens | user | | 403 tokens_limit | 200000");

    String team = team("");
    String limit = "/v1/teams/" + team + "/limits/user-tokens";
    assertThat(consume(team, "user=a", "llm_tokens", 159_999).ok().get("warnings")).isEmpty();
    assertThat(consume(team, "user=a", "llm_tokens", 1).ok().get("warnings")).hasSize(1);

    for (boolean enabled : List.of(false, true)) {
      node.put(
              "/v1/plans/tenant/limits/user-tokens",
              "{metric: llm_tokens, max: 200000, window: 24h, anchor: change, per: user, enabled: "
                  + enabled
                  + "}")
          .ok();
      assertThat(outcome(call("check", team, "user=a", "llm_tokens", 40_001)))
          .isEqualTo(enabled ? "403 tokens_limit user-tokens" : "200");
    }

    node.put(limit, "{max: 100000}").ok();
    assertThat(outcome(consume(team, "user=a", "llm_tokens", 100_000)))
        .as("a new max starts a fresh window")
        .isEqualTo("200");
    Reply denied = consume(team, "user=a", "llm_tokens", 1);
    assertThat(outcome(denied)).isEqualTo("403 tokens_limit user-tokens");
    assertThat(Long.parseLong(denied.header("Retry-After"))).isBetween(86_000L, 86_400L);
  }

  @Test
  void ceilings() {
    apply("ceilings");
    Map.of(
            "ingestion",
            1_000,
            "personas",
            2_000,
            "competitors",
            1_500,
            "simulation",
            3_000,
            "analysis",
            2_000,
            "overwatch",
            500)
        .forEach(
            (service, max) -> {
              String team = team("");
              assertThat(outcome(consume(team, "service=" + service, "llm_tokens", max)))
                  .isEqualTo("200");
              Reply denied = consume(team, "service=" + service, "llm_tokens", max + 1);
              assertThat(outcome(denied)).isEqualTo("403 tokens_limit " + service);
              assertThat(denied.json().get("maximum").asInt()).isEqualTo(max);
              assertThat(denied.json().get("suggestion").asInt()).isEqualTo(max * 8 / 10);
            });

    node.put("/v1/signals/personas", "{utilisation: 0.5}").ok();
    String team = team("");
    assertThat(consume(team, "service=personas", "llm_tokens", 9_000).json().get("maximum").asInt())
        .isEqualTo(3_200);
    assertThat(consume(team, "service=analysis", "llm_tokens", 9_000).json().get("maximum").asInt())
        .isEqualTo(2_000);
  }
}
