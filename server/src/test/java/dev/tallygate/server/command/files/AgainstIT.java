package dev.tallygate.server.command.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Result;
import dev.tallygate.server.fixture.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgainstIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("against");
  @TempDir Path folder;

  private void record(String id, String time, int tokens) {
    node.post(
            "/v1/events",
            """
        {"team": "%s", "source": "proxy", "id": "%s", "time": "%s", "quantities": {"llm_tokens_input": %d}, "dimensions": {"model": "gpt-4o"}}
        """
                .formatted(team, id, time, tokens))
        .ok();
  }

  private Result against(String table, String... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("record.csv"), table);
    return node.cli(
        Stream.concat(
                Stream.of(
                    "reconcile",
                    "--against",
                    file.toString(),
                    "--team",
                    team,
                    "--map",
                    "tokens=llm_tokens_input"),
                Stream.of(flags))
            .toArray(String[]::new));
  }

  private List<String> daily(String metric) {
    node.post("/v1/sync", "{}").ok();
    return node
        .sql(
            "select day, value from usage_daily where team_id = ? and metric = ? order by 1",
            team,
            metric)
        .stream()
        .map(row -> String.join(" ", row))
        .toList();
  }

  @Test
  void findsAndCorrectsMissingExtraAndDifferingIds() throws IOException {
    record("r1", "2026-03-01T10:00:00Z", 100);
    record("r2", "2026-03-01T11:00:00Z", 550);
    record("r3", "2026-03-01T12:00:00Z", 20);
    String table =
        "request,time,tokens,model\nr1,2026-03-01 10:00,100,gpt-4o\nr2,2026-03-01 11:00,500,gpt-4o\nr4,2026-03-01 13:00,400,gpt-4o\n";
    Result found = against(table, "--id", "request");
    assertThat(found.exit()).as(found.err()).isEqualTo(3);
    assertThat(found.out())
        .contains(
            "\"r2\": llm_tokens_input file 500, ledger 550",
            "\"r3\": llm_tokens_input file 0, ledger 20",
            "1 missing, 1 extra, 1 differing");
    assertThat(daily("llm_tokens_input")).containsExactly("2026-03-01 670");

    assertThat(against(table + "r5,2026-03-01 13:00,NaN,\n", "--id", "request", "--apply").err())
        .contains("line 5", "mend them before --apply");
    assertThat(
            against(
                    table,
                    "--id",
                    "request",
                    "--source",
                    "proxy",
                    "--dimension",
                    "model",
                    "--apply")
                .out())
        .contains("Corrections: 2 counted", "Missing events: 1 counted");
    record("r4", "2026-03-01T13:00:00Z", 400);
    assertThat(against(table, "--id", "request", "--apply").exit()).isZero();
    assertThat(daily("llm_tokens")).containsExactly("2026-03-01 1000");
    assertThat(daily("cost")).containsExactly("2026-03-01 0.0025");
  }

  @Test
  void findsAndCorrectsDays() throws IOException {
    record("a", "2026-03-01T23:59:00Z", 100);
    record("b", "2026-03-02T11:00:00Z", 30);
    record("c", "2026-03-04T00:00:00Z", 9);
    String table = "date,tokens\n2026-03-01,60\n2026-03-01,30\n2026-03-03,5\n";
    assertThat(against(table, "--apply").out())
        .contains(
            "2026-03-01: llm_tokens_input file 90, ledger 100",
            "1 missing, 1 extra, 1 differing",
            "Corrections: 3 counted");
    assertThat(against(table).exit()).isZero();
    assertThat(daily("llm_tokens_input"))
        .containsExactly("2026-03-01 90", "2026-03-03 5", "2026-03-04 9");
  }

  @Test
  void readsALedgerOfSeveralPages() throws IOException {
    String padding = "x".repeat(1000);
    Path file =
        Files.writeString(
            folder.resolve("long.csv"),
            IntStream.range(0, 3000)
                .mapToObj(i -> i + ",2026-03-01,1," + padding + "\n")
                .collect(Collectors.joining("", "id,time,requests,metadata.note\n", "")));
    assertThat(node.cli("import", file.toString(), "--team", team).exit()).isZero();
    assertThat(node.get("/v1/ledger?team=" + team).ok().path("nextPageToken").asText())
        .isNotEmpty();
    assertThat(node.cli("reconcile", "--against", file.toString(), "--team", team).out())
        .contains("Compared 3000 ids", "0 missing, 0 extra, 0 differing");
  }

  @Test
  void aKeyBoundToATeamReadsOnlyThatTeamsEntries() {
    record("a", "2026-03-01T10:00:00Z", 1);
    node.post(
            "/v1/events",
            "{\"team\": \""
                + Endpoint.team("neighbour")
                + "\", \"id\": \"a\", \"quantities\": {\"requests\": 1}}")
        .ok();
    String key =
        node.post(
                "/v1/keys",
                "{\"name\": \""
                    + team
                    + "\", \"roles\": [\"analyst\"], \"team\": \""
                    + team
                    + "\"}")
            .ok()
            .get("secret")
            .asText();
    assertThat(node.as(key).get("/v1/ledger").ok().get("entries"))
        .extracting(entry -> entry.get("team").asText())
        .containsExactly(team);
  }
}
