package dev.tallygate.server.ingest;

import static dev.tallygate.server.ingest.Producers.batch;
import static dev.tallygate.server.ingest.Producers.event;
import static dev.tallygate.server.ingest.Producers.produce;
import static dev.tallygate.server.ingest.Producers.record;
import static dev.tallygate.server.ingest.Producers.rejected;
import static dev.tallygate.server.ingest.Producers.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.topics.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class CountingOnceIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("once");

  @Test
  void oneIdByHttpAndByKafkaCountsOnce() throws Exception {
    String event = event(team, "a", 521).replace("requests", "llm_tokens");
    assertThat(node.post("/v1/events", event).status()).isEqualTo(202);
    produce(node, List.of(record(event)));

    assertThat(total(node, team, "llm_tokens")).isEqualTo("521");
    assertThat(rejected(node, team)).isEmpty();
  }

  @Test
  void overlappingBatchesBothSucceed() {
    assertThat(
            node.post("/v1/events", batch(event(team, "a", 1), event(team, "b", 1)))
                .ok()
                .get("accepted")
                .asInt())
        .isEqualTo(2);
    assertThat(
            node.post(
                    "/v1/events",
                    batch(event(team, "a", 1), event(team, "b", 1), event(team, "c", 1)))
                .ok()
                .get("accepted")
                .asInt())
        .isEqualTo(3);

    assertThat(total(node, team, "requests")).isEqualTo("3");
  }

  @Test
  void sourceAndIdAreNeverJoined() {
    node.post(
            "/v1/events",
            batch(
                event(team, "c\", \"source\": \"a-b", 1), event(team, "b-c\", \"source\": \"a", 1)))
        .ok();

    assertThat(total(node, team, "requests")).isEqualTo("2");
  }

  @Test
  void producersThatPartitionDifferentlyGiveOneTotal() throws Exception {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      records.add(
          new ProducerRecord<>(
              Topics.EVENTS, team.getBytes(UTF_8), event(team, "e" + i, 1).getBytes(UTF_8)));
      records.add(
          new ProducerRecord<>(
              Topics.EVENTS,
              i % 4,
              team.getBytes(UTF_8),
              event(team, "e" + (i + 40), 1).getBytes(UTF_8)));
    }
    produce(node, records);

    assertThat(total(node, team, "requests")).isEqualTo("100");
  }

  @Test
  void valuesThatAreNoNumbersAreRejectedAndTheRestCount() throws Exception {
    String[] events = {
      event(team, "a", 5),
      event(team, "b", "NaN"),
      event(team, "c", "Infinity"),
      event(team, "d", 7)
    };
    String other = Endpoint.team("once");
    produce(node, Stream.of(events).map(Producers::record).toList());
    JsonNode reply = node.post("/v1/events", batch(events).replace(team, other)).ok();

    assertThat(total(node, team, "requests")).isEqualTo("12");
    assertThat(total(node, other, "requests")).isEqualTo("12");
    assertThat(reply.findValuesAsText("index")).containsExactly("1", "2");
    for (List<String> reasons :
        List.of(
            reply.findValuesAsText("message"),
            rejected(node, team).stream().map(entry -> entry.get("message").asText()).toList())) {
      assertThat(reasons)
          .hasSize(2)
          .allMatch(reason -> reason.startsWith("quantities.requests: "))
          .anyMatch(reason -> reason.contains("NaN"))
          .anyMatch(reason -> reason.contains("Infinity"));
    }
  }

  @Test
  void aVoidedEventStaysVoidedWhenItIsSentAgain() {
    node.post("/v1/events", batch(event(team, "a", 8), event(team, "b", 5))).ok();
    String request =
        "{\"team\": \"%s\", \"id\": \"a\", \"reason\": \"billed in error\"}".formatted(team);

    assertThat(node.post("/v1/void", request).ok().get("duplicate").asBoolean()).isFalse();
    assertThat(node.post("/v1/void", request).ok().get("duplicate").asBoolean()).isTrue();
    node.post("/v1/events", event(team, "a", 8)).ok();
    assertThat(total(node, team, "requests")).isEqualTo("5");
    assertThat(node.post("/v1/void", request.replace("\"a\"", "\"never\"")).status())
        .isEqualTo(404);
  }

  @Test
  void aVoidLandsInTheEventsOwnDay() {
    node.post(
            "/v1/events?wait=true",
            batch(
                event(team, "a\", \"time\": \"2024-02-29T23:59:59Z", 8),
                event(team, "b\", \"time\": \"2024-02-29T00:00:00Z", 1)))
        .ok();
    node.post("/v1/void", "{\"team\": \"%s\", \"id\": \"a\"}".formatted(team)).ok();

    assertThat(total(node, team, "requests")).isEqualTo("1");
    assertThat(
            node.sql(
                "select day, value from usage_daily where team_id = ? and metric = 'requests'",
                team))
        .containsExactly(List.of("2024-02-29", "1"));
  }

  @Test
  void anEventDated2099IsRejectedAndThoseAfterItCount() throws Exception {
    produce(
        node,
        Stream.of(
                event(team, "a\", \"time\": \"2099-01-01T00:00:00Z", 100),
                event(team, "b", 2),
                event(team, "c", 3))
            .map(
                json ->
                    new ProducerRecord<byte[], byte[]>(
                        Topics.EVENTS, 0, null, json.getBytes(UTF_8)))
            .toList());

    assertThat(total(node, team, "requests")).isEqualTo("5");
    assertThat(rejected(node, team))
        .singleElement()
        .satisfies(entry -> assertThat(entry.get("code").asText()).isEqualTo("future_time"));
  }

  @Test
  void anIdWithOtherQuantitiesIsKeptAsAConflict() {
    node.post("/v1/events", batch(event(team, "a", 2), event(team, "a", 9))).ok();

    assertThat(total(node, team, "requests")).isEqualTo("2");
    Endpoint.Result replay = node.cli("rejected", "replay", "--team", team);
    assertThat(replay.exit()).isEqualTo(3);
    assertThat(replay.out()).contains("id_conflict", "0 counted, 0 duplicate, 1 still rejected");
  }
}
