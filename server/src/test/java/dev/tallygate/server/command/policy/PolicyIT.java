package dev.tallygate.server.command.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Result;
import dev.tallygate.server.fixture.TestNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The {@code policy} commands. Whole files begin as the policy in force, which is shared. */
class PolicyIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("policy");
  private final String path = "teams/" + team;

  @TempDir Path folder;

  private String policy(String... arguments) {
    Result result =
        node.cli(Stream.concat(Stream.of("policy"), Stream.of(arguments)).toArray(String[]::new));
    assertThat(result.exit()).as(result.err()).isZero();
    return result.out();
  }

  private String max() {
    return node.post(
            "/v1/check",
            "{\"team\": \"" + team + "\", \"user\": \"u1\", \"quantities\": {\"requests\": 1}}")
        .ok()
        .at("/limits/0/max")
        .asText();
  }

  private String version() {
    return node.get("/v1/policy").header("Policy-Version");
  }

  @BeforeEach
  void addTeam() {
    policy("set", path, "{limits: {%s: {metric: requests, max: 7, window: day}}}".formatted(team));
  }

  /** The policy in force with the team's max changed, as Notepad saves it. */
  private String edited() throws IOException {
    String text =
        policy("show")
            .replace(team + ": {metric: requests, max: 7,", team + ": {metric: requests, max: 9,");
    return Files.writeString(
            folder.resolve("policy.yaml"),
            "\ufeff" + text.replace("\n", "\r\n"),
            StandardCharsets.UTF_16LE)
        .toString();
  }

  @Test
  void aShownPolicyIsEditedComparedAppliedAndRolledBack() throws IOException {
    String before = version();
    String file = edited();
    String difference = "~ teams.%s.limits.%s.max: 7 -> 9".formatted(team, team);

    assertThat(policy("diff", file).lines()).containsExactly(difference, "1 item would change.");
    assertThat(max()).isEqualTo("7");

    assertThat(policy("apply", file, "--reason", "more room"))
        .contains(difference, "1 item changed");
    assertThat(max()).isEqualTo("9");
    assertThat(policy("history", version())).contains("admin", "more room", difference);

    assertThat(policy("rollback", before, "--dry-run")).contains("9 -> 7", "would change");
    assertThat(max()).isEqualTo("9");
    policy("rollback", before);
    assertThat(max()).isEqualTo("7");
  }

  @Test
  void applyingAStaleFileDoesNotLoseAnotherAdminsChange() throws IOException {
    String file = edited();
    policy("set", path, "{timezone: Asia/Tokyo}", "--merge");

    Result stale = node.cli("policy", "apply", file);

    assertThat(stale.exit()).isEqualTo(1);
    assertThat(stale.err()).contains("has changed since", "--force");
    assertThat(policy("show", path)).contains("Asia/Tokyo", "max: 7");
    policy("apply", file, "--force");
    assertThat(policy("show", path)).contains("max: 9").doesNotContain("Asia/Tokyo");
  }

  @Test
  void adminsWhoEditAtOnceKeepEachOthersChanges() {
    List<String> users = IntStream.range(0, 16).mapToObj(i -> "u" + i).toList();

    users.stream()
        .map(
            user ->
                CompletableFuture.runAsync(
                    () ->
                        node.put(
                                "/v1/" + path + "/limits/" + user,
                                "{metric: cost, max: 1, window: day}")
                            .ok(),
                    work -> new Thread(work).start()))
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(node.get("/v1/" + path).ok().get("limits").fieldNames())
        .toIterable()
        .hasSize(17)
        .containsAll(users);
  }

  @Test
  void partsAreSetListedAndDeletedByTheirPath() {
    policy("set", path + "/users/a%2Fb", "{preapproved: true}");
    assertThat(policy("list", path + "/users").lines())
        .hasSize(2)
        .last()
        .asString()
        .startsWith("a/b");
    assertThat(policy("show", path + "/users/a%2Fb", "--format", "json"))
        .isEqualToIgnoringNewLines("{\"preapproved\":true}");

    policy("delete", path + "/users/a%2Fb", "--dry-run");
    assertThat(policy("list", path + "/users")).contains("a/b");
    policy("delete", path + "/users/a%2Fb");
    assertThat(policy("list", path + "/users")).doesNotContain("a/b");

    Result unknown = node.cli("policy", "set", "team/acme", "{}");
    assertThat(unknown.exit()).isEqualTo(2);
    assertThat(unknown.err()).contains("teams/{team}");
  }

  @Test
  void anOverrideRaisesLimitsFromItsApprovalUntilItIsDeleted() {
    String id =
        node.post("/v1/" + path + "/overrides", "{\"justification\": \"launch day\"}")
            .ok()
            .get("id")
            .asText();
    assertThat(policy("list", "adjustments").lines())
        .anyMatch(line -> line.startsWith(id) && line.contains("pending"));
    assertThat(max()).isEqualTo("7");

    assertThat(policy("approve", id)).contains("multiplied by 2");
    assertThat(max()).isEqualTo("14");

    policy("delete", "adjustments/" + id);
    assertThat(max()).isEqualTo("7");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          caps/NAME          | {max: 3, window: day}                                              | 3
          maintenance/NAME   | {team: NAME, factor: 2, from: 2020-01-01, until: 2999-01-01}       | 20
          adjustments/NAME   | {kind: penalty, team: NAME, factor: 0.5, until: 2999-01-01}        | 5
          adjustments/NAME   | {kind: suspension, team: NAME, where: {user: u1}}                  | 0
          teams/NAME/grants/g | {limit: own, amount: 4}                                           | 14
          """)
  void governanceMovesTheMaximumUntilItIsDeleted(String part, String value, int max) {
    policy("set", "metrics/" + team, "{}");
    policy("set", path + "/limits/own", "{metric: " + team + ", max: 10, window: day}");

    policy("set", part.replace("NAME", team), value.replace("NAME", team));
    assertThat(mostAllowed()).isEqualTo(max);

    policy("delete", part.replace("NAME", team));
    assertThat(mostAllowed()).isEqualTo(10);

    policy("set", "metrics/" + team, "{enabled: false}", "--merge");
    assertThat(mostAllowed()).isZero();
  }

  private long mostAllowed() {
    String call = "{\"team\": \"%s\", \"user\": \"u1\", \"quantities\": {\"%s\": %d}}";
    return IntStream.rangeClosed(1, 30)
        .takeWhile(
            amount -> node.post("/v1/check", call.formatted(team, team, amount)).status() == 200)
        .count();
  }

  @Test
  void aBadFileIsNamedWithItsLineAndThePolicyStays() throws IOException {
    String file =
        Files.writeString(folder.resolve("bad.yaml"), "plans:\n  free:\n    limts: {}\n")
            .toString();
    String before = version();

    for (String command : List.of("check", "diff", "apply")) {
      Result result = node.cli("policy", command, file);
      assertThat(result.exit()).isEqualTo(1);
      assertThat(result.err()).contains("bad.yaml: line 3", "did you mean \"limits\"?");
    }
    assertThat(version()).isEqualTo(before);
  }
}
