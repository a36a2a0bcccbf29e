package dev.tallygate.server.command.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Result;
import dev.tallygate.server.fixture.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulateIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("whatif");
  @TempDir Path folder;

  private Result simulate(String limit, String days) throws IOException {
    Path draft =
        Files.writeString(
            folder.resolve("draft.yaml"),
            "default_plan: p\nplans:\n  p:\n    limits:\n      cap: {" + limit + "}\n");
    return node.cli("policy", "simulate", draft.toString(), "--days", days, "--team", team);
  }

  @Test
  void showsWhoWouldHaveBeenRefusedAndChangesNothing() throws IOException {
    LocalDate day = LocalDate.now(ZoneOffset.UTC).minusDays(5);
    Path history =
        Files.writeString(
            folder.resolve("history.csv"),
            "time,requests\n%1$s 12:00,4\n%1$s 11:00,4\n%1$s 10:00,4\n%2$s 10:00,4\n"
                .formatted(day, day.plusDays(1)));
    assertThat(node.cli("import", history.toString(), "--team", team).exit()).isZero();

    Result result = simulate("metric: requests, max: 10, window: day", "30");
    assertThat(result.out())
        .as(result.err())
        .contains(
            "1 of 4 calls would have been refused",
            team,
            "1 by cap (quota_exceeded), first " + day + "T12:00:00Z",
            "denied at the time are not in the ledger");
    assertThat(simulate("metric: requests, max: 10, window: day", "2").out())
        .contains("0 of 0 calls");
    assertThat(
            node.post(
                    "/v1/consume",
                    "{\"team\": \""
                        + team
                        + "\", \"id\": \"a\", \"quantities\": {\"requests\": 11}}")
                .status())
        .isEqualTo(200);
    assertThat(simulate("metric: requets, max: 10", "30").err()).contains("line 5", "\"requests\"");
  }

  @Test
  void theAzureTraceIsRefusedWhereTheEnforcerRefusesIt() throws IOException {
    node.cli(
        "import",
        Endpoint.dataFile("azure/AzureLLMInferenceTrace_code.csv").toString(),
        "--team",
        team,
        "--map",
        "ContextTokens=llm_tokens_input",
        "--map",
        "GeneratedTokens=llm_tokens_output");
    assertThat(simulate("metric: llm_tokens, max: 5000000, window: month", "3660").out())
        .contains((8819 - 2457) + " of 8819 calls");
  }
}
