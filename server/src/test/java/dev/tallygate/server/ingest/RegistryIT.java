package dev.tallygate.server.ingest;

import static dev.tallygate.server.ingest.Producers.avro;
import static dev.tallygate.server.ingest.Producers.event;
import static dev.tallygate.server.ingest.Producers.produce;
import static dev.tallygate.server.ingest.Producers.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.tallygate.ingest.registry.RegistryApi;
import dev.tallygate.ingest.registry.SchemaRegistry;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Reply;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("registry");

  private static String schema(String field) {
    return """
        {"type": "record", "name": "dev.tallygate.UsageEvent", "fields": [{"name": "%s", "type": "string"}, {"name": "id", "type": "string"},
         {"name": "team", "type": "string"}, {"name": "quantities", "type": {"type": "map", "values": "long"}}]}"""
        .formatted(field);
  }

  private static String request(String schema) {
    return JSON.createObjectNode().put("schema", schema).toString();
  }

  private int register(String subject, String schema) {
    return node.post("/registry/subjects/" + subject + "/versions", request(schema))
        .ok()
        .get("id")
        .asInt();
  }

  private ProducerRecord<byte[], byte[]> avroRecord(int id, String field, int requests)
      throws IOException {
    return new ProducerRecord<>(
        Topics.EVENTS,
        0,
        null,
        avro(id, schema(field), event(team, field + "\", \"" + field + "\": \"x", requests)));
  }

  private static void assertError(Reply reply, int status, int code) {
    assertThat(List.of(reply.status(), reply.json().path("error_code").asInt()))
        .as(reply.body())
        .containsExactly(status, code);
  }

  @Test
  void theBuiltInRegistryAnswersAsConfluentsDoes() throws Exception {
    int id = register(team, schema("zone"));
    String subject = "/registry/subjects/" + team;

    assertThat(register(team, schema("zone"))).isEqualTo(id);
    assertThat(node.post(subject, request(schema("zone"))).ok().get("version").asInt())
        .isEqualTo(1);
    assertThat(node.get(subject + "/versions/latest").ok().get("id").asInt()).isEqualTo(id);
    assertThat(node.get("/registry/schemas/ids/" + id).ok().get("schema").asText())
        .contains("zone");
    assertThat(
            node.post(
                    "/registry/compatibility/subjects/" + team + "/versions/latest",
                    request(schema("rack")))
                .ok()
                .get("is_compatible")
                .asBoolean())
        .isFalse();
    assertError(node.post(subject + "/versions", request(schema("rack"))), 409, 409);
    assertError(node.post(subject + "/versions", request("{")), 422, 42201);
    assertError(node.get(subject + "/versions/2"), 404, 40402);
    assertError(node.get(subject + "x/versions"), 404, 40401);
    assertError(node.get("/registry/schemas/ids/999999"), 404, 40403);
    assertError(node.get("/registry/associations/resources/-/usage.events"), 404, 404);
    assertError(node.delete(subject), 422, 42205);
    Endpoint analyst =
        node.as(
            node.post("/v1/keys", "{\"name\": \"%s\", \"roles\": [\"analyst\"]}".formatted(team))
                .ok()
                .get("secret")
                .asText());
    assertThat(analyst.get("/registry/subjects").ok().toString())
        .contains("usage.ledger-value", team);
    assertError(analyst.post(subject + "y/versions", request(schema("zone"))), 403, 40301);

    produce(node, List.of(avroRecord(id, "zone", 6)));
    assertThat(total(node, team, "requests")).isEqualTo("6");
  }

  @Test
  void nodesThatRegisterAtOnceAgreeOnEveryId() throws Exception {
    try (KafkaCluster kafka = KafkaCluster.connect(node.connection().kafka(), Map.of(), 0);
        SchemaRegistry second = SchemaRegistry.open(kafka, null)) {
      RegistryApi api = second.api().orElseThrow();
      Map<Integer, String> fields = new HashMap<>();
      for (int i = 0; i < 8; i++) {
        String here = "here" + i;
        String there = "there" + i;
        CompletableFuture<Integer> first =
            CompletableFuture.supplyAsync(() -> register(team + here, schema(here)));
        String reply =
            api.answer(
                    Caller.operator("test"),
                    "POST",
                    List.of("subjects", team + there, "versions"),
                    request(schema(there)).getBytes(UTF_8))
                .json();
        fields.put(JSON.readTree(reply).get("id").asInt(), there);
        fields.put(first.get(), here);
      }

      assertThat(fields)
          .hasSize(16)
          .allSatisfy(
              (id, field) -> {
                assertThat(node.get("/registry/schemas/ids/" + id).body()).contains("\"" + field);
                assertThat(second.writerSchemas(Duration.ofSeconds(30)).apply(id).getField(field))
                    .isNotNull();
              });
    }
  }

  /** The shared node's registry is the outside one here, behind a proxy that can be shut. */
  @Test
  void recordsWaitForAnOutsideRegistryWhileOtherPartitionsGoOn(@TempDir Path data)
      throws Exception {
    AtomicBoolean open = new AtomicBoolean(true);
    AtomicInteger refused = new AtomicInteger();
    HttpServer proxy =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    proxy.createContext(
        "/",
        exchange -> {
          if (open.get()) {
            forward(exchange);
          } else {
            refused.incrementAndGet();
          }
          exchange.close();
        });
    proxy.start();
    String url =
        "http://any:" + node.key() + "@127.0.0.1:" + proxy.getAddress().getPort() + "/registry";
    try (TestNode other =
        TestNode.start(data, "--schema-registry", url, "--roles", "ingest,enforcer")) {
      other
          .put(
              "/v1/teams/" + team,
              "{\"limits\": {\"all\": {\"metric\": \"requests\", \"max\": 1000, \"window\": \"24h\", \"sliding\": true}}}")
          .ok();
      Callable<String> used =
          () -> other.get("/v1/teams/" + team + "/limits").ok().at("/limits/0/used").asText();
      int id = register(team, schema("outside"));
      open.set(false);
      produce(
          other,
          List.of(
              avroRecord(id, "outside", 100),
              new ProducerRecord<>(
                  Topics.EVENTS, 0, null, event(team, "behind", 10).getBytes(UTF_8)),
              new ProducerRecord<>(
                  Topics.EVENTS, 1, null, event(team, "beside", 1).getBytes(UTF_8))));

      await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> refused.get() > 0 && used.call().equals("1"));
      open.set(true);
      await().atMost(Duration.ofSeconds(60)).until(used, "111"::equals);
      assertThat(other.get("/v1/rejected").ok().get("rejected")).isEmpty();
      assertThat(other.get("/registry/subjects").status()).isEqualTo(404);
    } finally {
      proxy.stop(0);
    }
  }

  private void forward(HttpExchange exchange) throws IOException {
    Reply reply =
        node.as(null)
            .send(
                exchange.getRequestMethod(),
                exchange.getRequestURI().toString(),
                exchange.getRequestBody().readAllBytes(),
                "Authorization",
                exchange.getRequestHeaders().getFirst("Authorization"));
    exchange.sendResponseHeaders(reply.status(), 0);
    exchange.getResponseBody().write(reply.body().getBytes(UTF_8));
  }
}
