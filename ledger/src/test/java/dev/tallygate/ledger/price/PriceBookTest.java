package dev.tallygate.ledger.price;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.provider.ProviderResponses;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PriceBookTest {
  private static final String NOW = "2026-12-01T12:00:00Z";

  static PriceList list(String yaml) {
    return PriceList.read(
        PriceList.POLICY, Node.parse("prices:\n" + yaml).get("prices"), Metrics.BUILT_IN);
  }

  private static PriceBook book(String yaml) {
    return PriceBook.of(list(yaml), List.of(), "USD");
  }

  /** Prices words like {@code input=5 model=x}: numbers are quantities, the rest dimensions. */
  static String cost(PriceBook book, String usage, String time) {
    Map<String, Amount> quantities = new HashMap<>();
    Map<String, String> dimensions = new HashMap<>();
    for (String word : usage.split(" ", -1)) {
      String[] pair = word.split("=", 2);
      if (pair[1].matches("-?\\d+")) {
        quantities.put(
            Metrics.BUILT_IN.find(pair[0]) == null ? "llm_tokens_" + pair[0] : pair[0],
            Amount.parse(pair[1]));
      } else {
        dimensions.put(pair[0], pair[1]);
      }
    }
    Metrics.BUILT_IN.derive(quantities);
    return text(book.quote(quantities, Map.of(), dimensions, Instant.parse(time).toEpochMilli()));
  }

  static String cost(PriceBook book, String usage) {
    return cost(book, usage, NOW);
  }

  private static String costOfResponse(PriceBook book, String provider, String response) {
    ProviderUsage usage = ProviderResponses.read(provider, response.replace('\'', '"'));
    return text(
        book.quote(
            usage.quantities(),
            usage.details(),
            usage.dimensions(),
            Instant.parse(NOW).toEpochMilli()));
  }

  private static String text(PriceBook.Quote quote) {
    return quote.cost() + (quote.unpriced() ? " unpriced" : "");
  }

  @Test
  void anthropicCacheWritesAreChargedOnceAtTheirOwnRate() {
    assertThat(
            costOfResponse(
                book("- {model: m, input: 3, cache_write: 3.75, output: 15}"),
                "anthropic",
                "{'model': 'm', 'usage': {'input_tokens': 3, 'cache_creation_input_tokens': 12304, 'output_tokens': 550}}"))
        .isEqualTo("0.054399");
  }

  @Test
  void inputAboveTheThresholdRepricesTheWholeRequest() {
    PriceBook book =
        book(
            "- {model: m, input: 3, output: 15, tiers: [{above: 500000, input: 9}, {above: 200000, input: 6, output: 20}]}");
    assertThat(cost(book, "model=m input=250000")).isEqualTo("1.5");
    assertThat(cost(book, "model=m input=200000 output=1000000")).isEqualTo("15.6");
    assertThat(cost(book, "model=m input=1000000 output=1000000")).isEqualTo("29");
  }

  @Test
  void aPricePerThousandIsExact() {
    assertThat(cost(book("- {metric: llm_tokens, price: 0.03, per: 1000}"), "llm_tokens=1500"))
        .isEqualTo("0.045");
  }

  @Test
  void toolsAddToTheModelsCost() {
    PriceBook book =
        book(
            """
        - {metric: agent_tools_used, price: 0.01}
        - {metric: agent_tools_used, price: 0.05, where: {tool: browser}}""");
    assertThat(cost(book, "model=gpt-4o input=1000 agent_tools_used=2 tool=browser"))
        .isEqualTo("0.1025");
    assertThat(cost(book, "agent_tools_used=2 tool=shell")).isEqualTo("0.02");
    assertThat(cost(book, "requests=1 model=unheard-of")).isEqualTo("null");
  }

  @Test
  void usageIsPricedAtItsOwnTime() {
    PriceBook book =
        book(
            """
        - {model: m, from: 2026-03-01, input: 2}
        - {model: m, from: 2026-01-01, input: 4}
        - {model: m, from: 2026-03-01, hours: 22:00-02:00, input: 1}""");
    assertThat(cost(book, "model=m input=1000000", "2025-12-31T23:59:59Z"))
        .isEqualTo("null unpriced");
    assertThat(cost(book, "model=m input=1000000", "2026-02-28T23:59:59Z")).isEqualTo("4");
    assertThat(cost(book, "model=m input=1000000", "2026-03-01T00:00:00Z")).isEqualTo("1");
    assertThat(cost(book, "model=m input=1000000", "2026-03-01T02:00:00Z")).isEqualTo("2");
  }

  @ParameterizedTest
  @CsvSource({
    "model=house-large, 1",
    "model=HOUSE-small, 2",
    "model=house-small-2026-01-31, 1",
    "model=house-small provider=Bedrock, 3",
    "model=aws/house-small, 3",
    "model=other/house-small, 2",
    "model=v7, 4",
    "model=a-big-one, 5",
    "model=a-one, null unpriced",
    "model=plain@20260131, 6",
    "model=models/plain, 6",
    "model=plain-2, null unpriced"
  })
  void theNarrowestPriceWins(String dimensions, String expected) {
    PriceBook book =
        book(
            """
        - {model: "house-*", input: 1}
        - {model: house-small, input: 2}
        - {model: "house-*", where: {provider: aws}, input: 3}
        - {model: '/^v\\d$/', input: 4}
        - {model: "a-*-one", input: 5}
        - {model: plain, input: 6}""");
    assertThat(cost(book, dimensions + " input=1000000")).isEqualTo(expected);
  }

  @Test
  void thePolicyComesBeforeImportsAndImportsBeforeTheBuiltInList() {
    List<PriceList> imported =
        List.of(
            list("- {model: [gpt-4o, gpt-5], input: 7}"), list("- {model: [gpt-5, o3], input: 8}"));
    PriceList own = list("- {model: gpt-4o, input: 6}");
    assertThat(List.of("gpt-4o", "gpt-5", "o3", "gpt-4.1"))
        .map(model -> cost(PriceBook.of(own, imported, "USD"), "input=1000000 model=" + model))
        .containsExactly("6", "7", "8", "2");
    assertThat(List.of("gpt-4o", "gpt-5", "gpt-4.1"))
        .map(model -> cost(PriceBook.of(own, imported, "1T"), "input=1000000 model=" + model))
        .containsExactly("6", "null unpriced", "null unpriced");
  }

  @Test
  void tokensAreNeverChargedBothAsAMetricAndByModel() {
    PriceBook book =
        book(
            """
        - {metric: llm_tokens, price: 1}
        - {model: m, input: 1}""");
    assertThat(cost(book, "model=gpt-4o input=5")).isEqualTo("5");
    assertThat(cost(book, "model=m input=5")).isEqualTo("0.000005");
  }

  @Test
  void tokensWithoutARateAreFlagged() {
    PriceBook book = book("- {model: m, input: 1}");
    assertThat(cost(book, "model=m input=1000000 output=1")).isEqualTo("1 unpriced");
    assertThat(cost(book, "model=m llm_tokens=100")).isEqualTo("null unpriced");
    assertThat(cost(book, "model=m input=0 output=0")).isEqualTo("0");
  }

  @Test
  void aRefundTakesBackWhatTheTokensCost() {
    assertThat(cost(book(""), "model=gpt-4o input=-1000 output=-100")).isEqualTo("-0.0035");
  }

  @Test
  void eachTokenIsChargedOnceAtTheRateOfItsNarrowestPart() {
    PriceBook book =
        book(
            "- {model: m, input: 1, cache_read: 10, input_audio: 100, cache_read_audio: 1000, output: 10000, output_image: 100000, request: 1000}");
    assertThat(
            costOfResponse(
                book,
                "google",
                """
        {'modelVersion': 'm', 'usageMetadata': {'promptTokenCount': 10, 'cachedContentTokenCount': 6, 'candidatesTokenCount': 7, 'thoughtsTokenCount': 4,
         'promptTokensDetails': [{'modality': 'AUDIO', 'tokenCount': 7}], 'cacheTokensDetails': [{'modality': 'AUDIO', 'tokenCount': 4}],
         'candidatesTokensDetails': [{'modality': 'IMAGE', 'tokenCount': 6}]}}"""))
        .isEqualTo("1.654321");
  }

  @Test
  void hourLongCacheWritesAndSearchesHaveTheirOwnRates() {
    assertThat(
            costOfResponse(
                book(""),
                "anthropic",
                """
        {'model': 'claude-haiku-4-5-20251001', 'usage': {'input_tokens': 0, 'output_tokens': 0, 'cache_creation_input_tokens': 3000,
         'cache_creation': {'ephemeral_1h_input_tokens': 1000}, 'server_tool_use': {'web_search_requests': 2}}}"""))
        .isEqualTo("0.0245");
  }

  @Test
  void eachIterationIsBilledAloneAtItsOwnModelsRates() {
    PriceBook book =
        book(
            """
        - {model: m, input: 1, output: 0, tiers: [{above: 150000, input: 2}]}
        - {model: wise, input: 100, output: 0}""");
    String response =
        """
        {'model': 'm', 'usage': {'input_tokens': 100000, 'output_tokens': 1, 'iterations': [
         {'type': 'compaction', 'input_tokens': 200000, 'output_tokens': 1}, {'type': 'message', 'input_tokens': 100000, 'output_tokens': 1},
         {'type': 'advisor_message', 'model': 'wise', 'input_tokens': 100000, 'output_tokens': 1}]}}""";
    assertThat(costOfResponse(book, "anthropic", response)).isEqualTo("10.5");
    assertThat(costOfResponse(book, "anthropic", response.replace("wise", "unknown")))
        .isEqualTo("0.5 unpriced");
  }

  @Test
  void answersStayRightPastTheNumberOfNamesThatItRemembers() {
    PriceBook book = book("- {model: 'm-*', input: 1}");
    for (int i = 0; i < 5000; i++) {
      assertThat(cost(book, "input=1000000 model=m-" + i)).isEqualTo("1");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      - {model: m, inptu: 1}                       | line 2: prices[0].inptu: unknown key; did you mean "input"?
      - {model: m}                                 | needs a rate
      - {input: 1}                                 | needs a model
      - {model: m, input: -1}                      | is negative
      - {model: '/(/', input: 1}                   | is not a regular expression
      - {model: m, input: 1, hours: noon}          | two different UTC times
      - {model: m, metric: requests, price: 1}     | where: {model: NAME}
      - {metric: request, price: 1}                | requests
      - {metric: requests}                         | prices[0].price: is required
      - {metric: requests, price: 1, per: 0}       | must be above 0
      - {metric: cost, price: 1}                   | cannot have a price
      - {metric: storage.bytes_retained, price: 1} | cannot have a price
      ` [{model: m, input: 1}, {model: m, input: 2}]` | prices the same usage as prices[0]
      ` {gpt-4o: 1}`                               | must be a list
      """)
  void refusesAPriceThatCannotBeMeant(String yaml, String cause) {
    assertThatThrownBy(() -> list(yaml)).isInstanceOf(Refusal.class).hasMessageContaining(cause);
  }
}
