package dev.tallygate.ledger.price;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.provider.ProviderResponses;
import dev.tallygate.ledger.provider.ProviderUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Real responses and the tokens and prices that Pydantic's genai-prices gives for them. */
class RecordedResponsesTest {
  private static final long PRICED_AT = Instant.parse("2025-11-06T12:00:00Z").toEpochMilli();
  private static final List<Recorded> RESPONSES = new ArrayList<>();
  private static Path data;

  private record Recorded(ProviderUsage usage, JsonNode known) {
    PriceBook.Quote quote(PriceBook book) {
      return book.quote(usage.quantities(), usage.details(), usage.dimensions(), PRICED_AT);
    }

    Amount knownPrice() {
      return Amount.parse(known.path("input_price").asText())
          .plus(Amount.parse(known.path("output_price").asText()));
    }

    /** The library's count, plus the iterations that the library leaves out. */
    Amount billedTokens(String total, String... fields) {
      long tokens = known.path("tokens").path(total).asLong();
      for (JsonNode iteration : known.at("/response/usage/iterations")) {
        for (String field : fields) {
          tokens +=
              iteration.path("type").asText().equals("message")
                  ? 0
                  : iteration.path(field).asLong();
        }
      }
      return Amount.of(tokens);
    }
  }

  @BeforeAll
  static void load() throws IOException {
    String folder = System.getProperty("tallygate.data", "");
    assumeTrue(!folder.isEmpty(), "needs the public data: pass -Dtallygate.data=DIR");
    data = Path.of(folder);
    ObjectMapper json = new ObjectMapper();
    for (String line : Files.readAllLines(data.resolve("provider-usage/cases.jsonl"))) {
      JsonNode known = json.readTree(line);
      RESPONSES.add(
          new Recorded(
              ProviderResponses.read(
                  known.path("provider").asText(), known.path("response").toString()),
              known));
    }
  }

  private static PriceFile file(String name) throws IOException {
    return PriceFile.read(Files.readString(data.resolve("prices").resolve(name)));
  }

  @Test
  void everyResponseGivesExactTokens() {
    assertThat(RESPONSES)
        .hasSize(532)
        .allSatisfy(
            response ->
                assertThat(response.usage().quantities())
                    .containsEntry(
                        Metric.TOKENS_INPUT,
                        response.billedTokens(
                            "input_tokens",
                            "input_tokens",
                            "cache_creation_input_tokens",
                            "cache_read_input_tokens"))
                    .containsEntry(
                        Metric.TOKENS_OUTPUT,
                        response.billedTokens("output_tokens", "output_tokens")));
  }

  @Test
  void pricesDifferOnlyByTheIterationsThatTheLibraryLeavesOut() throws IOException {
    PriceFile file = file("genai-prices.json");
    assertThat(file.rejected()).isEmpty();
    assertThat(file.models()).isEqualTo(1466);
    PriceBook book = PriceFileTest.book(file);
    assertThat(RESPONSES).noneMatch(response -> response.quote(book).unpriced());
    assertThat(
            RESPONSES.stream()
                .map(response -> response.quote(book).cost().minus(response.knownPrice()))
                .filter(extra -> !extra.isZero()))
        .containsExactly(
            perMillion("3.75", 55_096).plus(perMillion("3", 100)).plus(perMillion("15", 82)),
            perMillion("3", 55_196).plus(perMillion("15", 125)),
            perMillion("5", 2_529).plus(perMillion("25", 38)),
            perMillion("10", 2_564).plus(perMillion("50", 99)));
  }

  @Test
  void theOtherListsAgreeWithGenAiPricesWhereTheyKnowTheModel() throws IOException {
    PriceBook reference = PriceFileTest.book(file("genai-prices.json"));
    PriceFile liteLlm = file("litellm.json");
    assertThat(liteLlm.rejected()).isEmpty();
    assertThat(disagreements(PriceBook.of(PriceList.NONE, List.of(), "USD"), reference, 501))
        .isEmpty();
    // LiteLLM's file gives this retired model's output a price of zero.
    assertThat(disagreements(PriceFileTest.book(liteLlm), reference, 528))
        .containsExactly("gemini-1.5-flash", "gemini-1.5-flash");
  }

  private static List<String> disagreements(PriceBook book, PriceBook reference, int priced) {
    List<Recorded> known =
        RESPONSES.stream().filter(response -> !response.quote(book).unpriced()).toList();
    assertThat(known.size()).isEqualTo(priced);
    return known.stream()
        .filter(response -> !response.quote(book).equals(response.quote(reference)))
        .map(response -> response.usage().dimensions().get("model"))
        .toList();
  }

  private static Amount perMillion(String rate, long tokens) {
    return Amount.parse(rate).times(Amount.of(tokens)).dividedBy(Amount.of(1_000_000));
  }
}
