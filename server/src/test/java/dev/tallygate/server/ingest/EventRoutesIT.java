package dev.tallygate.server.ingest;

import static dev.tallygate.server.ingest.Producers.batch;
import static dev.tallygate.server.ingest.Producers.event;
import static dev.tallygate.server.ingest.Producers.produce;
import static dev.tallygate.server.ingest.Producers.record;
import static dev.tallygate.server.ingest.Producers.rejected;
import static dev.tallygate.server.ingest.Producers.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Reply;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.topics.Topics;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.RecordResponse;
import dev.tallygate.v1.Tally;
import dev.tallygate.v1.UsageEvent;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class EventRoutesIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("routes");

  private UsageEvent message(String id, String metric, String amount) {
    return UsageEvent.newBuilder().setTeam(team).setId(id).putQuantities(metric, amount).build();
  }

  private String cloudEvent(String id, String type, String tokens) {
    return "{\"specversion\": \"1.0\", \"id\": \"%s\", \"source\": \"app\", \"type\": \"%s\", \"subject\": \"%s\", \"data\": {\"tokens\": %s}}"
        .formatted(id, type, team, tokens);
  }

  @Test
  void theRpcSaysWhatBecameOfEachEvent() {
    RecordResponse response =
        node.call(
            IngestGrpc.getRecordMethod(),
            RecordRequest.newBuilder()
                .setWait(true)
                .addAllEvents(
                    List.of(
                        message("a", "requests", "0.1"),
                        message("b", "reqests", "1"),
                        message("a", "requests", "0.10"),
                        message("a", "requests", "4"),
                        message("c", "requests", "0.2")))
                .build());

    assertThat(response.getTally().getOutcomesList())
        .containsExactly(
            Tally.Outcome.COUNTED,
            Tally.Outcome.REJECTED,
            Tally.Outcome.DUPLICATE,
            Tally.Outcome.CONFLICTING,
            Tally.Outcome.COUNTED);
    assertThat(response.getRejected(0).getMessage()).contains("\"reqests\"", "\"requests\"");
    assertThat(total(node, team, "requests")).isEqualTo("0.3");
  }

  @Test
  void aBodyWithNoGoodEventIsAnErrorThatNamesTheCause() {
    Reply bad = node.post("/v1/events", batch(event(team, "x".repeat(257), 1), event("", "a", 1)));
    assertThat(bad.status()).isEqualTo(400);
    assertThat(bad.json().get("message").asText())
        .isEqualTo("id: has 257 characters; the most is 256");
    assertThat(bad.json().get("rejected").findValuesAsText("code"))
        .containsExactly("invalid_field", "missing_field");

    assertThat(node.post("/v1/events", "[" + event(team, "a", 1)).body())
        .contains("ends too early");
    assertThat(node.post("/v1/events", "[".repeat(100_000)).body())
        .contains("nested deeper than 64");
    assertThat(node.post("/v1/events?wiat=true", event(team, "a", 1)).status()).isEqualTo(400);
  }

  @Test
  void aBatchHoldsTenThousandEvents() {
    String[] events =
        IntStream.rangeClosed(0, 10_000)
            .mapToObj(i -> event(team, "e" + i, 1))
            .toArray(String[]::new);
    Reply tooMany = node.post("/v1/events", batch(events));
    assertThat(tooMany.status()).isEqualTo(413);
    assertThat(tooMany.body()).contains("at most 10000");

    node.post("/v1/events", batch(Arrays.copyOf(events, 10_000))).ok();
    assertThat(total(node, team, "requests")).isEqualTo("10000");
  }

  @Test
  void aKeyThatIsBoundToATeamReportsForNoOther() {
    String other = Endpoint.team("routes");
    Endpoint bound =
        node.as(
            node.post(
                    "/v1/keys",
                    "{\"name\": \"%s\", \"roles\": [\"producer\"], \"team\": \"%s\"}"
                        .formatted(other, other))
                .ok()
                .get("secret")
                .asText());

    assertThat(bound.post("/v1/events", event(team, "a", 1)).status()).isEqualTo(403);
    assertThat(bound.post("/api/v1/events", cloudEvent("a", "any", "1")).status()).isEqualTo(403);
    assertThat(bound.post("/v1/events?imported=true", event(other, "a", 1)).status())
        .isEqualTo(403);
    assertThat(
            bound
                .post("/v1/events", batch(event(team, "a", 1), event(other, "a", 2)))
                .ok()
                .findValuesAsText("code"))
        .containsExactly("forbidden");
    assertThat(List.of(total(node, team, "requests"), total(node, other, "requests")))
        .containsExactly("0", "2");
    assertThat(rejected(node, team)).isEmpty();
  }

  @Test
  void cloudEventsCountInEveryModeOverHttpAndKafka() throws Exception {
    node.put(
            "/v1/meters/mode_tokens",
            "{\"eventType\": \"mode\", \"aggregation\": \"SUM\", \"valueProperty\": \"$.tokens\"}")
        .ok();
    String events = "/api/v1/events";
    ProducerRecord<byte[], byte[]> binary = record("{\"tokens\": 100000}");
    Map.of("specversion", "1.0", "id", "f", "source", "app", "type", "mode", "subject", team)
        .forEach((name, value) -> binary.headers().add("ce_" + name, value.getBytes(UTF_8)));

    assertThat(
            List.of(
                node.send(
                    "POST",
                    events,
                    cloudEvent("a", "mode", "1").getBytes(UTF_8),
                    "Content-Type",
                    "application/cloudevents+json"),
                node.send(
                    "POST",
                    events,
                    batch(cloudEvent("a", "mode", "1"), cloudEvent("b", "mode", "\"10\""))
                        .getBytes(UTF_8),
                    "Content-Type",
                    "application/cloudevents-batch+json"),
                node.send(
                    "POST",
                    events,
                    "{\"tokens\": 100}".getBytes(UTF_8),
                    "Content-Type",
                    "application/json",
                    "Ce-Specversion",
                    "1.0",
                    "Ce-Id",
                    "c",
                    "Ce-Source",
                    "app",
                    "Ce-Type",
                    "mode",
                    "Ce-Subject",
                    team),
                node.post("/v1/events", cloudEvent("d", "mode", "1000"))))
        .extracting(Reply::status)
        .containsExactly(204, 204, 204, 202);
    produce(
        node,
        List.of(
            record(cloudEvent("e", "mode", "10000")),
            binary,
            record(batch(cloudEvent("c", "mode", "100"), cloudEvent("g", "mode", "0.5")))));

    assertThat(total(node, team, "mode_tokens")).isEqualTo("111111.5");
  }

  @Test
  void openMetersRouteKeepsAnEventUntilItsMeterExists() {
    assertThat(node.post("/api/v1/events", cloudEvent("a", "early", "7")).status()).isEqualTo(204);
    Reply malformed = node.post("/api/v1/events", cloudEvent("", "early", "7"));
    assertThat(malformed.status()).isEqualTo(400);
    assertThat(malformed.json().get("detail").asText()).contains("id: is required");

    node.put(
            "/v1/meters/early_tokens",
            "{\"eventType\": \"early\", \"aggregation\": \"SUM\", \"valueProperty\": \"$.tokens\"}")
        .ok();
    assertThat(node.cli("rejected", "replay", "--team", team).out()).contains("1 counted");
    assertThat(total(node, team, "early_tokens")).isEqualTo("7");
  }

  @Test
  void aNewTopicOfEventsIsFoundWhileTheNodeRuns() throws Exception {
    String topic = Topics.EVENTS + "." + team;
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", node.connection().kafka()))) {
      admin.createTopics(List.of(new NewTopic(topic, 3, (short) 1))).all().get();
    }
    produce(node, List.of(new ProducerRecord<>(topic, event(team, "a", 4).getBytes(UTF_8))));

    assertThat(total(node, team, "requests")).isEqualTo("4");
  }
}
