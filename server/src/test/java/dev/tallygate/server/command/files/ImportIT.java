package dev.tallygate.server.command.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Result;
import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.topics.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportIT {
  private static final String TRACE = "azure/AzureLLMInferenceTrace_code.csv";
  private static final String DAILY =
      "select day, metric, value from usage_daily where team_id = ? and metric like 'llm_tokens_%put' order by 1, 2";

  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("import");
  @TempDir Path folder;

  private static Result importTrace(Endpoint server, Path file, String team) {
    return server.cli(
        "import",
        file.toString(),
        "--team",
        team,
        "--time",
        "TIMESTAMP",
        "--map",
        "ContextTokens=llm_tokens_input",
        "--map",
        "GeneratedTokens=llm_tokens_output");
  }

  private static List<List<String>> daily(Endpoint server, String team) {
    server.post("/v1/sync", "{}").ok();
    return server.sql(DAILY, team);
  }

  @Test
  void theAzureTraceGivesItsKnownTotalsHoweverOftenItIsImported() {
    Path trace = Endpoint.dataFile(TRACE);
    for (String outcome : List.of("8819 counted, 0 duplicate", "0 counted, 8819 duplicate")) {
      Result result = importTrace(node, trace, team);
      assertThat(result.out())
          .as(result.err())
          .isEqualToIgnoringNewLines("8819 rows: " + outcome + ", 0 conflicting, 0 rejected");
      assertThat(result.exit()).isZero();
      assertThat(daily(node, team))
          .containsExactly(
              List.of("2023-11-16", "llm_tokens_input", "18059974"),
              List.of("2023-11-16", "llm_tokens_output", "245896"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "usage-events.csv,usage-events-2025-09-18.csv",
    "usage-events-2025-09-18.csv,usage-events.csv"
  })
  void overlappingCursorExportsCountOnceInEitherOrder(String first, String second) {
    assertThat(
            node.cli("import", Endpoint.dataFile("cursor/" + first).toString(), "--team", team)
                .exit())
        .isZero();
    assertThat(
            node.cli("import", Endpoint.dataFile("cursor/" + second).toString(), "--team", team)
                .out())
        .contains("427 duplicate, 0 conflicting, 0 rejected");
    assertThat(
            daily(node, team).stream()
                .filter(row -> row.get(1).equals("llm_tokens_output"))
                .mapToLong(row -> Long.parseLong(row.get(2)))
                .sum())
        .isEqualTo(4_995_069);
  }

  @Test
  void twoIdenticalRowsWithoutAnIdBothCountOnceEach() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("twins.csv"),
            "TIMESTAMP,ContextTokens,GeneratedTokens\n" + "2026-03-01 12:00,5,1\n".repeat(2));
    assertThat(importTrace(node, file, team).out()).contains("2 counted, 0 duplicate");
    assertThat(importTrace(node, file, team).out()).contains("0 counted, 2 duplicate");
    assertThat(daily(node, team)).extracting(row -> row.get(2)).containsExactly("10", "2");
  }

  @Test
  void badRowsAreListedByLineAndTheRestIsCounted() throws IOException {
    String event =
        "{\"id\": \"%s\", \"time\": \"2026-03-01T12:00:00Z\", \"quantities\": {\"%s\": %d}}\n";
    Path file =
        Files.writeString(
            folder.resolve("events.jsonl"),
            event.formatted("a", "llm_tokens_input", 5)
                + "{\"id\n"
                + event.formatted("b", "llm_token_input", 1)
                + event.formatted("a", "llm_tokens_input", 6)
                + event.formatted("a", "llm_tokens_input", 5)
                + event.formatted("c", "llm_tokens_input", 7));
    Result result = node.cli("import", file.toString(), "--team", team);
    assertThat(result.exit()).isEqualTo(3);
    assertThat(result.out()).contains("6 rows: 2 counted, 1 duplicate, 1 conflicting, 2 rejected");
    assertThat(result.err())
        .contains(
            "line 2: is not valid JSON",
            "line 3: quantities: \"llm_token_input\"",
            "line 4: id \"a\" was counted before");
    assertThat(daily(node, team)).extracting(row -> row.get(2)).containsExactly("12");
  }

  @Test
  void aDryRunExplainsTheColumnsAndSendsNothing() throws IOException {
    Path file =
        Files.writeString(folder.resolve("calls.csv"), "Day;Tokens;Note\n14.03.2026;4.808;x\n");
    Result result =
        node.cli(
            "import",
            file.toString(),
            "--team",
            team,
            "--map",
            "tokens=llm_tokens_input",
            "--dry-run");
    assertThat(result.out())
        .contains(
            "semicolons",
            "\"Day\": time",
            "\"Tokens\": metric llm_tokens_input",
            "\"Note\": not read",
            "2026-03-14T00:00:00Z",
            "Total llm_tokens_input: 4808");
    assertThat(daily(node, team)).isEmpty();
  }

  /** Uses the Azure trace where it is at hand, and a table of its shape elsewhere. */
  @Test
  void aServerKilledInMidImportEndsWithEachRowCountedOnce() throws Exception {
    Path trace = Path.of(System.getProperty("tallygate.data", folder.toString()), TRACE);
    Path file =
        Files.exists(trace)
            ? trace
            : Files.writeString(
                folder.resolve("trace.csv"),
                "TIMESTAMP,ContextTokens,GeneratedTokens\n"
                    + IntStream.range(0, 8819)
                        .mapToObj(i -> "2023-11-16 18:17:03," + i % 1000 + ",2\n")
                        .collect(Collectors.joining()));
    List<String> rows = Files.readAllLines(file).stream().skip(1).toList();
    try (ServerProcess server = ServerProcess.serve(folder.resolve("server"))) {
      Endpoint first = server.endpoint();
      CompletableFuture<Result> interrupted =
          CompletableFuture.supplyAsync(() -> importTrace(first, file, team));
      try (KafkaConsumer<String, String> accepted =
          new KafkaConsumer<>(
              Map.of("bootstrap.servers", first.connection().kafka()),
              new StringDeserializer(),
              new StringDeserializer())) {
        List<TopicPartition> written =
            Stream.of(Topics.ACCEPTED, Topics.DECISIONS)
                .map(
                    topic ->
                        new TopicPartition(
                            topic, Topics.partitionOf(team, accepted.partitionsFor(topic).size())))
                .toList();
        accepted.assign(written);
        accepted.seekToBeginning(written);
        await()
            .atMost(Duration.ofSeconds(60))
            .pollInterval(Duration.ofMillis(1))
            .until(
                () ->
                    StreamSupport.stream(accepted.poll(Duration.ofMillis(20)).spliterator(), false)
                        .anyMatch(
                            record -> record.value() != null && record.value().contains(team)));
        server.kill();
        assertThat(interrupted).as("the import was still running").isNotDone();
      }
      Result again = importTrace(server.start().endpoint(), file, team);
      assertThat(again.out())
          .as(again.err())
          .contains("0 conflicting, 0 rejected")
          .doesNotContain(" 0 duplicate");
      interrupted.join();
      assertThat(daily(server.endpoint(), team))
          .extracting(row -> Long.valueOf(row.get(2)))
          .containsExactly(sum(rows, 1), sum(rows, 2));
    }
  }

  private static long sum(List<String> rows, int column) {
    return rows.stream().mapToLong(row -> Long.parseLong(row.split(",", -1)[column])).sum();
  }
}
