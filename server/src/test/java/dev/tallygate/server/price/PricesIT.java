package dev.tallygate.server.price;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.ledger.price.PriceFile;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PricesIT {
  private final TestNode node = TestNode.shared();

  @AfterEach
  void removeImports() {
    PriceFile.FORMATS.forEach(list -> node.delete("/v1/prices/" + list));
  }

  private JsonNode estimate(String body) {
    return node.post("/v1/estimate", body.replace('\'', '"')).ok();
  }

  @Test
  void theRecordedResponsesGetTheirTokensAndPrices() throws IOException {
    Endpoint.Result imported =
        node.cli("prices", "import", Endpoint.dataFile("prices/genai-prices.json").toString());
    assertThat(imported.exit()).as(imported.err()).isZero();
    List<String> lines = Files.readAllLines(Endpoint.dataFile("provider-usage/cases.jsonl"));
    List<JsonNode> different = new ArrayList<>();
    ObjectMapper json = new ObjectMapper();
    for (String line : lines) {
      JsonNode known = json.readTree(line);
      JsonNode got =
          node.post(
                  "/v1/estimate",
                  "{\"time\":\"2025-11-06T12:00:00Z\",\"llm\":{\"provider\":"
                      + known.get("provider")
                      + ",\"response\":"
                      + known.get("response")
                      + "}}")
              .ok();
      BigDecimal price =
          new BigDecimal(known.get("input_price").asText())
              .add(new BigDecimal(known.get("output_price").asText()));
      if (known.hasNonNull("total_price")) {
        price = new BigDecimal(known.get("total_price").asText());
      }
      if (price.compareTo(new BigDecimal(got.get("cost").asText())) != 0
          || got.at("/quantities/llm_tokens_input").asLong()
              != known.at("/tokens/input_tokens").asLong()
          || got.at("/quantities/llm_tokens_output").asLong()
              != known.at("/tokens/output_tokens").asLong()) {
        different.add(known);
      }
    }
    assertThat(lines).hasSize(532);
    // Anthropic bills these iterations, which the reference leaves out. RecordedResponsesTest has
    // their amounts.
    assertThat(different)
        .hasSize(4)
        .allSatisfy(
            known ->
                assertThat(known.at("/response/usage/iterations").findValuesAsText("type"))
                    .containsAnyOf("compaction", "advisor_message"));
  }

  @Test
  void anthropicCacheWritesAreChargedOnce() {
    JsonNode got =
        estimate(
            "{'llm':{'provider':'anthropic','response':{'model':'claude-sonnet-4-5','usage':{'input_tokens':3,'cache_creation_input_tokens':12304,'output_tokens':550}}}}");
    assertThat(got.get("cost").asText()).isEqualTo("0.054399");
    assertThat(got.at("/quantities/llm_tokens").asText()).isEqualTo("12857");
  }

  @Test
  void longInputRepricesTheWholeRequestAtThePricesOfItsTime() {
    String usage =
        "{'quantities':{'llm_tokens_input':250000},'dimensions':{'model':'claude-sonnet-4-6'},'time':'%s'}";
    assertThat(estimate(usage.formatted("2026-03-12T00:00:00Z")).get("cost").asText())
        .isEqualTo("1.5");
    assertThat(estimate(usage.formatted("2099-01-01T00:00:00Z")).get("cost").asText())
        .isEqualTo("0.75");
  }

  @Test
  void textIsCountedByItsLengthOrByTheTokenizer() {
    String ask =
        "{'text':'Hello, world! How are you today?','dimensions':{'model':'gpt-4o'},'exact':%s}";
    assertThat(estimate(ask.formatted(false)).at("/quantities/llm_tokens_input").asText())
        .isEqualTo("10");
    assertThat(estimate(ask.formatted(true)).at("/quantities/llm_tokens_input").asText())
        .isEqualTo("9");
    assertThat(node.post("/v1/estimate", "{}").body()).contains("quantities: is required");
  }

  @Test
  void anImportedListPricesAModelUntilItIsRemoved(@TempDir Path folder) throws IOException {
    String file =
        Files.writeString(
                folder.resolve("prices.json"),
                """
        {"house-model": {"litellm_provider": "openai", "input_cost_per_token": 3e-05, "output_cost_per_token": 6e-05},
         "broken": {"litellm_provider": "openai", "input_cost_per_token": -1}}
        """,
                StandardCharsets.UTF_16)
            .toString();
    String usage = "{'quantities':{'llm_tokens_input':1500},'dimensions':{'model':'house-model'}}";
    assertThat(node.cli("prices", "import", "--dry-run", file).out())
        .startsWith("Would import litellm: 1 models priced");
    assertThat(estimate(usage).get("unpriced").asBoolean()).isTrue();

    Endpoint.Result imported = node.cli("prices", "import", file);
    assertThat(imported.exit()).isEqualTo(3);
    assertThat(imported.err()).contains("broken");
    assertThat(estimate(usage).get("cost").asText()).isEqualTo("0.045");
    assertThat(node.cli("prices", "list", "--model", "house-model").out())
        .contains("# litellm, in USD", "house-model");

    assertThat(node.cli("prices", "remove", "litellm").exit()).isZero();
    assertThat(estimate(usage).get("unpriced").asBoolean()).isTrue();
    assertThat(node.cli("prices", "remove", "litellm").err()).contains("has not been imported");
  }
}
