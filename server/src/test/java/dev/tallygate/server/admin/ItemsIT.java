package dev.tallygate.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Reply;
import dev.tallygate.server.fixture.TestNode;
import java.time.Instant;
import org.junit.jupiter.api.Test;

/** The policy, one part at a time. */
class ItemsIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("items");
  private final String path = "/v1/teams/" + team;

  @Test
  void limitsUsersAndGrantsAreSetAndDeletedWithoutTouchingTheirNeighbours() {
    node.put(
            path,
            "{stake: 5, limits: {day: {metric: requests, max: 30000000000, window: day}}, users: {u1: {}}}")
        .ok();
    node.put(path + "/limits/rpm", "metric: requests\nmax: 60\nwindow: 1m\nper: user\n").ok();
    node.put(path + "/users/u2/limits/rpm", "{\"max\": 120}").ok();
    node.put(path + "/grants/gift", "{limit: day, amount: 10}").ok();
    node.post(path, "{\"stake\": null, \"timezone\": \"Asia/Tokyo\"}").ok();

    assertThat(node.get(path).body())
        .isEqualTo(
            """
        {"limits":{"day":{"metric":"requests","max":30000000000,"window":"day"},\
        "rpm":{"metric":"requests","max":60,"window":"1m","per":"user"}},\
        "grants":{"gift":{"limit":"day","amount":10}},"timezone":"Asia/Tokyo",\
        "users":{"u1":{},"u2":{"limits":{"rpm":{"max":120}}}}}""");

    node.delete(path + "/grants/gift").ok();
    node.delete(path + "/users/u2/limits/rpm").ok();
    node.delete(path + "/limits/rpm").ok();
    node.delete(path + "/users/u1").ok();
    assertThat(node.get(path + "?format=yaml").body())
        .isEqualTo(
            """
        limits:
          day: {metric: requests, max: 30000000000, window: day}
        timezone: Asia/Tokyo
        users: {u2: {}}
        """);

    assertThat(node.delete(path).ok().get("changed").asInt()).isEqualTo(2);
    assertThat(node.get(path).status()).isEqualTo(404);
    assertThat(node.delete(path).status()).isEqualTo(404);
  }

  @Test
  void aBadChangeNamesItsLineAndLeavesThePolicyAlone() {
    node.put(path, "{limits: {day: {metric: requests, max: 5, window: day}}}").ok();
    String before = node.get(path).body();

    Reply refused = node.put(path + "/limits/day", "metric: requests\nmax: 9\nwindw: day");

    assertThat(refused.status()).isEqualTo(400);
    assertThat(refused.json().get("message").asText())
        .startsWith(
            "line 3: teams." + team + ".limits.day.windw: unknown key; did you mean \"window\"?");
    assertThat(node.put(path, "").status()).isEqualTo(400);
    assertThat(node.delete(path + "?user=u1").status()).isEqualTo(400);
    assertThat(node.put("/v1/settings/defualt_plan", "free").body()).contains("default_plan");
    assertThat(node.get(path).body()).isEqualTo(before);
  }

  @Test
  void aPlanOrMetricInUseCannotBeDeleted() {
    node.put("/v1/metrics/" + team, "{}").ok();
    node.put("/v1/plans/" + team, "{}").ok();
    node.put("/v1/plans/" + team + "/limits/day", "{metric: " + team + ", max: 5, window: day}")
        .ok();
    node.put(path, "{plan: " + team + "}").ok();

    assertThat(node.delete("/v1/plans/" + team).body()).contains("teams." + team + ".plan");
    assertThat(node.delete("/v1/metrics/" + team).body())
        .contains("plans." + team + ".limits.day.metric");
    assertThat(
            node.put("/v1/plans/no-" + team + "/limits/day", "{metric: requests, max: 1}").status())
        .isEqualTo(404);

    node.delete(path).ok();
    node.delete("/v1/plans/" + team).ok();
    node.delete("/v1/metrics/" + team).ok();
  }

  @Test
  void aDryRunListsTheDifferencesAndStoresNothing() {
    node.put(path, "{stake: 1}").ok();

    JsonNode change = node.put(path + "?dryRun=true", "{stake: 2}").ok();

    assertThat(change.get("differences").toString())
        .isEqualTo("[{\"path\":\"teams." + team + ".stake\",\"before\":\"1\",\"after\":\"2\"}]");
    assertThat(node.get(path).body()).isEqualTo("{\"stake\":1}");
  }

  @Test
  void theSecondOfTwoAdminsWhoReadTheSameTeamIsToldToReadAgain() {
    node.put(path, "{stake: 1}").ok();
    String etag = node.get(path).header("ETag");

    node.send("PUT", path, "{stake: 2}".getBytes(UTF_8), "If-Match", etag).ok();
    Reply second = node.send("PUT", path, "{timezone: UTC}".getBytes(UTF_8), "If-Match", etag);

    assertThat(second.status()).isEqualTo(409);
    assertThat(second.json().get("code").asText()).isEqualTo("policy_changed");
    assertThat(node.get(path).body()).isEqualTo("{\"stake\":2}");
  }

  @Test
  void theHistorySaysWhoWhenWhyAndWhat() {
    node.put(path, "{stake: 1}").ok();
    long version = node.put(path + "?reason=more+stake", "{stake: 2}").ok().get("version").asLong();

    JsonNode listed =
        node.get("/v1/policy/history?pageSize=1&before=" + (version + 1)).ok().at("/versions/0");

    assertThat(listed.get("actor").asText()).isEqualTo("admin");
    assertThat(listed.get("reason").asText()).isEqualTo("more stake");
    assertThat(listed.get("summary").asText())
        .isEqualTo("changed teams." + team + ".stake from 1 to 2");
    assertThat(Instant.parse(listed.get("time").asText())).isAfter("2020-01-01T00:00:00Z");
    assertThat(node.get("/v1/policy/history/" + version).ok().at("/differences/0/after").asText())
        .isEqualTo("2");
    assertThat(node.put(path, "{stake: '2'}").ok().get("changed").asInt()).isZero();
    assertThat(node.get("/v1/policy/history/999999999").status()).isEqualTo(404);
  }

  @Test
  void listsComeInPagesAndNamesStayText() {
    node.put(path, "{users: {b: {}, a: {preapproved: true}, 'c/<d> é': {}, bb: {}}}").ok();

    JsonNode first = node.get(path + "/users?pageSize=2").ok();
    JsonNode second = node.get(path + "/users?pageSize=2&after=" + first.get("next").asText()).ok();

    assertThat(first.findValuesAsText("name")).containsExactly("a", "b");
    assertThat(first.at("/items/0/value/preapproved").asBoolean()).isTrue();
    assertThat(second.findValuesAsText("name")).containsExactly("bb", "c/<d> é");
    assertThat(second.get("next").asText()).isEmpty();
    assertThat(node.get(path + "/users?prefix=b").ok().findValuesAsText("name"))
        .containsExactly("b", "bb");
    assertThat(node.get(path + "/users/c%2F%3Cd%3E%20%C3%A9").body()).isEqualTo("{}");
    assertThat(node.get("/v1/teams?prefix=" + team).ok().findValuesAsText("name")).contains(team);
  }
}
