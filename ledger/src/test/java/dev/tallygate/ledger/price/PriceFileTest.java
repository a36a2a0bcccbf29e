package dev.tallygate.ledger.price;

import static dev.tallygate.ledger.price.PriceBookTest.cost;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PriceFileTest {
  private static final String MILLION = " input=1000000";

  private static PriceFile read(String json) {
    return PriceFile.read(json.replace('\'', '"'));
  }

  /** The file's prices alone, as a node reads them back from the policy log. */
  static PriceBook book(PriceFile file) {
    return PriceBook.of(
        PriceList.read(file.format(), Node.stored(file.prices().toJson()), Metrics.BUILT_IN),
        List.of(),
        "none");
  }

  @Test
  void readsGenAiPricesWithPeriodsTiersAndResellers() {
    PriceFile file =
        read(
            """
        [{'id': 'maker', 'model_match': {'starts_with': 'm'}, 'models': [
           {'id': 'm1', 'match': {'or': [{'equals': 'm1'}, {'regex': '^m1-[0-9]+$'}]}, 'prices': [
             {'prices': {'input_mtok': {'base': 1, 'tiers': [{'start': 1000000, 'price': 2}]}}},
             {'constraint': {'start_date': '2027-01-01'}, 'prices': {'input_mtok': 3}}]},
           {'id': 'm2', 'match': {'contains': 'm2'}, 'prices': [{'prices': {'input_mtok': 4}},
             {'constraint': {'start_time': '13:00:00+02:00', 'end_time': '13:00:00Z'}, 'prices': {'input_mtok': 5}}]},
           {'id': 'm-free', 'match': {'ends_with': '-free'}, 'prices': {}}]},
         {'id': 'shop', 'models': [{'id': 'm1', 'match': {'equals': 'm1'}, 'prices': {'input_mtok': 9}},
           {'id': 'only-here', 'match': {'equals': 'only-here'}, 'prices': {'input_mtok': 8}}]}]""");
    assertThat(file.format()).isEqualTo("genai-prices");
    assertThat(file.models()).isEqualTo(5);
    PriceBook book = book(file);
    assertThat(
            List.of(
                "m1-7",
                "m2",
                "m-free",
                "m1 provider=shop",
                "m1 provider=openai",
                "only-here",
                "shop/only-here"))
        .map(model -> cost(book, "model=" + model + MILLION))
        .containsExactly("1", "5", "0", "9", "1", "null unpriced", "8");
    assertThat(cost(book, "model=m1 input=2000000")).isEqualTo("4");
    assertThat(cost(book, "model=m1" + MILLION, "2027-01-01T00:00:00Z")).isEqualTo("3");
    assertThat(cost(book, "model=m2" + MILLION, "2027-01-01T10:59:00Z")).isEqualTo("4");
  }

  @Test
  void readsLiteLlmWithoutItsFloatNoise() {
    PriceFile file =
        read(
            """
        \uFEFF{'sample_spec': {'input_cost_per_token': 0.0}, 'painter': {'output_cost_per_image': 0.04},
         'm': {'input_cost_per_token': 2.9999999999999997e-06, 'input_cost_per_token_above_2000k_tokens': '6e-06', 'input_cost_per_token_flex': 1e-06},
         'azure/m': {'input_cost_per_token': 4e-06},
         'ranged': {'tiered_pricing': [{'input_cost_per_token': 5e-06, 'range': [0, 1000000.0]}, {'input_cost_per_token': 7e-06, 'range': [1000000.0, 9e6]}]},}""");
    assertThat(List.of(file.format(), file.models(), file.skipped()))
        .containsExactly("litellm", 3, 1);
    PriceBook book = book(file);
    assertThat(
            List.of(
                "m", "m service_tier=flex", "azure/m", "m provider=azure", "ranged", "sample_spec"))
        .map(model -> cost(book, "model=" + model + MILLION))
        .containsExactly("3", "1", "4", "4", "5", "null unpriced");
    assertThat(cost(book, "model=m input=3000000")).isEqualTo("18");
    assertThat(cost(book, "model=ranged input=2000000")).isEqualTo("14");
  }

  @Test
  void aBadModelIsNamedAndTheOthersAreKept() {
    PriceFile file =
        read(
            "{'a': {'input_cost_per_token': -1}, 'b': {'input_cost_per_token': 1e999999}, 'c': {'input_cost_per_token': 1e-6}}");
    assertThat(file.models()).isEqualTo(1);
    assertThat(file.rejected())
        .hasSize(2)
        .contains("\"a\": input_cost_per_token: \"-1\" is not a number from 0 up");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ``                    | holds no prices
      {'plans': {}}         | holds no prices
      [1, null]             | holds no prices
      model,price           | is not JSON at line 1
      {'m': {}} {'n': {}}   | is not JSON
      [{'id': 'p', 'models': [{'id': 'm', 'match': {'sounds_like': 'm'}, 'prices': {}}]}] | "p/m": match: the rule "sounds_like"
      """)
  void refusesAFileWithoutPrices(String json, String cause) {
    assertThatThrownBy(() -> read(json)).isInstanceOf(Refusal.class).hasMessageContaining(cause);
  }
}
