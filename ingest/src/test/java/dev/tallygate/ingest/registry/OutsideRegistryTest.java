package dev.tallygate.ingest.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.avro.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutsideRegistryTest {
  private record Answer(int status, String body) {}

  private final Map<String, Answer> answers = new ConcurrentHashMap<>();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final Set<String> logins = ConcurrentHashMap.newKeySet();
  private HttpServer server;
  private OutsideRegistry registry;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String request = exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath();
          requests.add(request);
          logins.add(String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")));
          Answer answer = answers.getOrDefault(request, new Answer(404, "{\"error_code\": 40403}"));
          exchange.sendResponseHeaders(answer.status(), 0);
          exchange.getResponseBody().write(answer.body().getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    registry =
        new OutsideRegistry(
            "http://me:p%40ss+1@127.0.0.1:" + server.getAddress().getPort() + "/sr/");
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private static Answer schema(String text, String more) {
    return new Answer(200, "{\"schema\": \"" + text.replace("'", "\\\"") + "\"" + more + "}");
  }

  @Test
  void sendsTheLoginAndAsksOnceForEachId() {
    answers.put("GET /sr/schemas/ids/7", schema("'string'", ""));

    try (WriterSchemas schemas = new WriterSchemas(registry::find)) {
      for (int i = 0; i < 3; i++) {
        assertThat(schemas.get(7, Duration.ofSeconds(30)).getType()).isEqualTo(Schema.Type.STRING);
      }
      assertThatThrownBy(() -> schemas.get(8, Duration.ofSeconds(30)))
          .hasMessage("schema 8: is not in the schema registry");
    }
    assertThat(requests).containsExactly("GET /sr/schemas/ids/7", "GET /sr/schemas/ids/8");
    assertThat(logins)
        .containsExactly(
            "Basic " + Base64.getEncoder().encodeToString("me:p@ss+1".getBytes(UTF_8)));
  }

  @Test
  void followsReferences() {
    answers.put(
        "GET /sr/schemas/ids/7",
        schema(
            "{'type': 'array', 'items': 'Zone'}",
            ", \"references\": [{\"subject\": \"zone\", \"version\": 2}]"));
    answers.put(
        "GET /sr/subjects/zone/versions/2",
        schema("{'type': 'enum', 'name': 'Zone', 'symbols': ['EU']}", ""));

    assertThat(registry.find(7).orElseThrow().getElementType().getEnumSymbols())
        .containsExactly("EU");
  }

  @ParameterizedTest
  @CsvSource({"401, {}", "404, <html>", "503, <html>", "200, <html>", "302, {}"})
  void troubleAtTheRegistryIsNeverTheRecordsFault(int status, String body) {
    answers.put("GET /sr/schemas/ids/7", new Answer(status, body));

    assertThatThrownBy(() -> registry.find(7))
        .hasMessageContaining("answered " + status)
        .hasMessageNotContaining("ss+1")
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal -> assertThat(refusal.kind()).isEqualTo(Refusal.Kind.UNAVAILABLE));
  }

  @Test
  void aSchemaThatIsNotAvroIsTheRecordsFault() {
    answers.put("GET /sr/schemas/ids/7", schema("syntax", ", \"schemaType\": \"PROTOBUF\""));

    assertThatThrownBy(() -> registry.find(7))
        .hasMessageContaining("PROTOBUF")
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.kind()).isEqualTo(Refusal.Kind.INVALID));
  }

  @Test
  void registersOnlyWhatIsNotThere() {
    answers.put("POST /sr/subjects/old", new Answer(200, "{\"id\": 41}"));
    answers.put("POST /sr/subjects/new/versions", new Answer(200, "{\"id\": 42}"));

    assertThat(registry.register("old", Schema.create(Schema.Type.INT))).isEqualTo(41);
    assertThat(registry.register("new", Schema.create(Schema.Type.INT))).isEqualTo(42);
    assertThat(requests).doesNotContain("POST /sr/subjects/old/versions");
  }
}
