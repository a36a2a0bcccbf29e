package dev.tallygate.server.quota;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.v1.CallResult;
import dev.tallygate.v1.ConsumeBatchRequest;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Admission and reservations through the real API, log and fold. */
class QuotaIT {
  private final TestNode node = TestNode.shared();

  @Test
  void aHundredCallsAtOnceAgainstSixtyAllowExactlySixty() throws InterruptedException {
    Calls calls = Calls.limitedBy(node, "{all: {metric: requests, max: 60}}");
    List<QuotaRequest> requests =
        IntStream.range(0, 100)
            .mapToObj(i -> calls.request("c" + i, "requests", 1).build())
            .toList();

    assertThat(calls.atOnce(100, requests)).filteredOn(Decision::getAllowed).hasSize(60);
    assertThat(calls.status("all").getUsed()).isEqualTo("60");
  }

  @Test
  void oneIdSentManyTimesAtOnceIsChargedOnce() throws InterruptedException {
    Calls calls = Calls.limitedBy(node, "{all: {metric: requests, max: 60}}");

    List<Decision> decisions =
        calls.atOnce(16, Collections.nCopies(16, calls.request("same", "requests", 7).build()));

    assertThat(decisions)
        .allMatch(Decision::getAllowed)
        .filteredOn(Decision::getDuplicate)
        .hasSize(15);
    assertThat(calls.status("all").getUsed()).isEqualTo("7");
  }

  @Test
  void aDenialOverHttpSaysWhatIsLeftAndWhenToComeBack() {
    Calls calls =
        Calls.limitedBy(node, "{tokens-month: {metric: llm_tokens, max: 100000, window: month}}");
    Endpoint.Reply near =
        calls.post("consume", "'id': 'a', 'quantities': {'llm_tokens_input': 99500}");

    Endpoint.Reply denied =
        calls.post("consume", "'id': 'b', 'quantities': {'llm_tokens_output': 900}");

    assertThat(near.header("X-Usage-Warning")).isNotBlank();
    assertThat(denied.status()).isEqualTo(403);
    assertThat(denied.header("Retry-After"))
        .isEqualTo(denied.json().get("retryAfterSeconds").asText());
    assertThat(denied.json().get("code").asText()).isEqualTo("tokens_limit");
    assertThat(denied.json().get("message").asText())
        .isEqualTo(
            "Team "
                + calls.team()
                + " has used 99,500 of 100,000 llm_tokens this month; this call needs 900.");
    assertThat(denied.json().at("/limits/0/remaining").textValue()).isEqualTo("500");
    assertThat(
            calls.post("consume", "'id': 'b', 'quantities': {'llm_tokens_output': 500}").status())
        .as("a denied id may be tried again")
        .isEqualTo(200);
  }

  @Test
  void anIdWithOtherQuantitiesIsAConflictBeforeAndAfterTheFoldHasIt() {
    Calls calls = Calls.limitedBy(node, "{all: {metric: requests, max: 60}}");
    calls.consume("a", "requests", 1);
    Endpoint.Reply early = calls.post("consume", "'id': 'a', 'quantities': {'requests': 2}");
    node.post("/v1/sync", "{}").ok();

    Endpoint.Reply late = calls.post("consume", "'id': 'a', 'quantities': {'requests': 2}");

    assertThat(List.of(early, late))
        .allSatisfy(
            reply -> {
              assertThat(reply.status()).isEqualTo(409);
              assertThat(reply.json().get("code").asText()).isEqualTo("id_conflict");
            });
    assertThat(calls.consume("a", "requests", 1).getDuplicate()).isTrue();
  }

  @Test
  void eventsAloneTakeATeamPastItsLimit() {
    Calls calls = Calls.limitedBy(node, "{all: {metric: requests, max: 10}}");
    assertThat(calls.post("check", "'quantities': {}").status()).isEqualTo(200);

    calls.post("events", "'id': 'e', 'quantities': {'requests': 11}").ok();

    await().until(() -> calls.post("check", "'quantities': {}").status() == 403);
    assertThat(calls.consume("c", "requests", 1).getAllowed()).isFalse();
    assertThat(calls.status("all").getRemaining()).isEqualTo("0");
  }

  @Test
  void aBatchAnswersEachCallOnItsOwn() {
    Calls calls = Calls.limitedBy(node, "{all: {metric: requests, max: 3}}");

    List<CallResult> results =
        node.call(
                QuotaGrpc.getConsumeBatchMethod(),
                ConsumeBatchRequest.newBuilder()
                    .addCalls(calls.request("a", "requests", 2))
                    .addCalls(calls.request("b", "reqests", 1))
                    .addCalls(calls.request("c", "requests", 2))
                    .addCalls(calls.request("d", "requests", 1))
                    .build())
            .getResultsList();

    assertThat(results)
        .map(result -> result.getDecision().getAllowed())
        .containsExactly(true, false, false, true);
    assertThat(results.get(1).getError().getMessage())
        .contains("reqests", "the nearest is \"requests\"");
  }

  @Test
  void anEstimateFromTextIsHeldWithAMarginAndSettledAsItWas() {
    Calls calls = Calls.limitedBy(node, "{all: {metric: llm_tokens, max: 1000}}");

    JsonNode held = calls.post("reserve", "'id': 'r', 'text': '" + "x".repeat(350) + "'").ok();
    JsonNode settled =
        calls
            .post(
                "settle",
                "'id': 'r', 'quantities': {'llm_tokens_input': 90, 'llm_tokens_output': 50}")
            .ok();

    assertThat(held.at("/limits/0/reserved").asText()).isEqualTo("110");
    assertThat(settled.at("/limits/0/used").asText()).isEqualTo("140");
    assertThat(settled.at("/limits/0/reserved").asText()).isEqualTo("0");
  }

  @Test
  void anExpiredReservationIsBilledItsProgressWithoutAnotherCall() {
    Calls calls = Calls.limitedBy(node, "{all: {metric: llm_tokens, max: 100}}");
    calls.post("reserve", "'id': 'r', 'quantities': {'llm_tokens': 80}").ok();
    calls.post("extend", "'id': 'r', 'quantities': {'llm_tokens': 30}, 'ttlSeconds': 1").ok();

    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () ->
                assertThat(
                        node.sql(
                            "SELECT value FROM usage_daily WHERE team_id = ? AND metric = 'llm_tokens'",
                            calls.team()))
                    .containsExactly(List.of("30")));
    assertThat(calls.status("all").getRemaining()).isEqualTo("70");
  }

  @Test
  void theBreakerStopsARunawayAndHalvesItsUsersAllowance() {
    Calls calls =
        Calls.limitedBy(node, "{each: {metric: llm_tokens, max: 1000, window: month, per: user}}");
    calls.post("reserve", "'id': 'r', 'user': 'u1', 'quantities': {'llm_tokens': 100}").ok();

    assertThat(
            calls
                .post("extend", "'id': 'r', 'quantities': {'llm_tokens': 151}")
                .json()
                .get("code")
                .asText())
        .isEqualTo("anomaly_detected");

    String limits = "/v1/teams/" + calls.team() + "/limits?user=";
    await()
        .untilAsserted(
            () ->
                assertThat(node.get(limits + "u1").ok().at("/limits/0/max").asText())
                    .isEqualTo("500"));
    assertThat(node.get(limits + "u2").ok().at("/limits/0/max").asText()).isEqualTo("1000");
  }

  @Test
  void theAzureTraceStopsExactlyAtItsLimit() throws IOException {
    Calls calls = Calls.limitedBy(node, "{all: {metric: llm_tokens, max: 5000000, window: month}}");

    long allowed =
        trace(calls).stream()
            .filter(request -> node.call(QuotaGrpc.getConsumeMethod(), request).getAllowed())
            .count();

    assertThat(allowed).isEqualTo(2_457);
    assertThat(calls.status("all").getUsed()).isEqualTo("5000000");
    assertThat(billed(calls)).isEqualTo("5000000");
  }

  @Test
  void theAzureTraceFromSixtyFourThreadsNeverPassesItsLimit()
      throws IOException, InterruptedException {
    Calls calls = Calls.limitedBy(node, "{all: {metric: llm_tokens, max: 5000000, window: month}}");
    List<QuotaRequest> requests = trace(calls);

    List<Decision> decisions = calls.atOnce(64, requests);

    Map<Boolean, LongSummaryStatistics> tokens =
        IntStream.range(0, requests.size())
            .boxed()
            .collect(
                Collectors.partitioningBy(
                    i -> decisions.get(i).getAllowed(),
                    Collectors.summarizingLong(
                        i ->
                            requests.get(i).getQuantitiesMap().values().stream()
                                .mapToLong(Long::parseLong)
                                .sum())));
    long used = tokens.get(true).getSum();
    assertThat(used).isLessThanOrEqualTo(5_000_000);
    assertThat(used + tokens.get(false).getMin())
        .as("no denied call would have fitted")
        .isGreaterThan(5_000_000);
    assertThat(List.of(calls.status("all").getUsed(), billed(calls)))
        .containsOnly(Long.toString(used));
  }

  private String billed(Calls calls) {
    node.post("/v1/sync", "{}").ok();
    return node.sql(
            "SELECT sum(value) FROM usage_daily WHERE team_id = ? AND metric = 'llm_tokens'",
            calls.team())
        .get(0)
        .get(0);
  }

  private static List<QuotaRequest> trace(Calls calls) throws IOException {
    List<String> lines =
        Files.readAllLines(Endpoint.dataFile("azure/AzureLLMInferenceTrace_code.csv"));
    return IntStream.range(1, lines.size())
        .mapToObj(
            row -> {
              String[] cells = lines.get(row).split(",");
              return calls
                  .request("row-" + row, "llm_tokens_input", Long.parseLong(cells[1]))
                  .putQuantities("llm_tokens_output", cells[2])
                  .build();
            })
        .toList();
  }
}
