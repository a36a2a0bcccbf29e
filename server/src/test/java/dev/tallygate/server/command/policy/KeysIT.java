package dev.tallygate.server.command.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Result;
import dev.tallygate.server.fixture.TestNode;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The {@code keys} command, and what its keys may do. */
class KeysIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("keys");

  private Endpoint create(String... flags) {
    Result made =
        node.cli(
            Stream.concat(Stream.of("keys", "create", team, "--team", team), Stream.of(flags))
                .toArray(String[]::new));
    assertThat(made.exit()).as(made.err()).isZero();
    return node.as(made.out().strip());
  }

  private int check(Endpoint as, String fields) {
    return as.post("/v1/check", "{\"team\": \"" + team + "\", " + fields + "}").status();
  }

  @Test
  void aKeyWorksUntilItIsRevokedAndItsSecretIsShownOnlyOnce() {
    Endpoint holder = create("--role", "enforcer_client,producer");
    assertThat(check(holder, "\"user\": \"u1\"")).isEqualTo(200);

    String listed = node.cli("keys", "list", "--team", team).out();
    assertThat(listed.lines()).hasSize(2);
    assertThat(listed).contains("producer,enforcer_client");
    assertThat(listed + node.cli("policy", "history").out() + node.cli("policy", "show").out())
        .doesNotContain(holder.key());

    Result pasted = node.cli("keys", "revoke", holder.key());
    assertThat(pasted.exit()).isEqualTo(1);
    assertThat(pasted.err()).contains("no such key").doesNotContain(holder.key());

    String id = listed.lines().toList().get(1).split(" ", -1)[0];
    assertThat(node.cli("keys", "revoke", id).exit()).isZero();
    assertThat(check(holder, "\"user\": \"u1\"")).isEqualTo(401);
    assertThat(node.cli("keys", "--team", team).out()).doesNotContain(id);
  }

  @Test
  void aKeyActsOnlyAsItsUserAndUpToItsPriority() {
    Endpoint holder = create("--role", "enforcer_client", "--user", "u1", "--priority", "high");

    assertThat(check(holder, "\"user\": \"u1\", \"priority\": \"high\"")).isEqualTo(200);
    assertThat(check(holder, "\"user\": \"u2\"")).isEqualTo(403);
    assertThat(check(holder, "\"user\": \"u1\", \"priority\": \"critical\"")).isEqualTo(403);
  }

  @Test
  void aTeamAdminSetsLimitsUpToThePlanAndMakesNoKeys() {
    node.put("/v1/plans/" + team, "limits: {day: {metric: requests, max: 100, window: day}}").ok();
    node.put("/v1/teams/" + team, "plan: " + team).ok();
    Endpoint admin = create("--role", "team_admin");
    String limit = "teams/" + team + "/limits/day";

    assertThat(admin.cli("policy", "set", limit, "{max: 50}").exit()).isZero();
    assertThat(admin.cli("policy", "set", limit, "{max: 101}").err())
        .contains("max 101 is above 100");
    assertThat(admin.cli("policy", "set", "teams/" + team, "{stake: 20000}", "--merge").exit())
        .isEqualTo(1);
    assertThat(admin.cli("keys", "create", "mine", "--role", "operator").exit()).isEqualTo(1);
    assertThat(admin.cli("policy", "show", "teams/" + team).out())
        .contains("day: {max: 50}")
        .doesNotContain("stake");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          keys create k                                   | 2 | --role
          keys revoke                                     | 2 | revoke ID
          keys create k --role producr                    | 1 | did you mean "producer"
          keys create k --role team_admin                 | 1 | team: is required
          keys create k --role operator --team t          | 1 | cannot be bound to a team
          keys create k --role analyst --team t --user u  | 1 | can be bound to a user
          keys create k --role producer --priority urgent | 1 | priority
          """)
  void anImpossibleKeyIsRefusedWithItsCause(String line, int exit, String cause) {
    Result result = node.cli(line.split(" ", -1));

    assertThat(result.exit()).isEqualTo(exit);
    assertThat(result.err()).contains(cause);
    assertThat(result.out()).isEmpty();
  }
}
