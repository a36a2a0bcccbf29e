package dev.tallygate.ingest.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.ingest.cloudevent.CloudEvent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/** The events of cloudevents/conformance (Apache 2.0), each sent in binary and structured mode. */
class ConformanceTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @ParameterizedTest
  @CsvSource({"v1.yaml, 2", "v1_minimum.yaml, 6"})
  void everyEventIsParsedInBothModes(String name, int events) throws IOException {
    Path file = Path.of(System.getProperty("tallygate.data", ""), "cloudevents", name);
    assumeTrue(Files.exists(file), "needs -Dtallygate.data=DIR with cloudevents/" + name);
    List<JsonNode> documents = new ArrayList<>();
    new Yaml(new LoaderOptions())
        .loadAll(Files.readString(file))
        .forEach(document -> documents.add(JSON.valueToTree(document)));

    assertThat(documents).hasSize(events);
    for (JsonNode document : documents) {
      ObjectNode attributes = (ObjectNode) document.get("ContextAttributes");
      if (attributes.has("Extensions")) {
        attributes.setAll((ObjectNode) attributes.remove("Extensions"));
      }
      // YAML has turned the time into a number.
      Long time = attributes.has("time") ? attributes.get("time").asLong() : null;
      if (time != null) {
        attributes.put("time", Instant.ofEpochMilli(time).toString());
      }
      String type = attributes.path("datacontenttype").asText("application/json");
      String text = document.get("Data").asText();
      JsonNode data =
          type.startsWith("application/json") ? JSON.readTree(text) : JSON.valueToTree(text);
      CloudEvent expected =
          new CloudEvent(
              attributes.get("id").asText(),
              attributes.get("source").asText(),
              attributes.get("type").asText(),
              "",
              time,
              data);

      Map<String, String> headers = new HashMap<>(Map.of("content-type", type));
      attributes
          .properties()
          .forEach(
              attribute -> headers.put("ce-" + attribute.getKey(), attribute.getValue().asText()));
      assertThat(parse(Input.ofHttp(text.getBytes(UTF_8), headers))).isEqualTo(expected);
      assertThat(
              parse(
                  Input.ofHttp(
                      JSON.writeValueAsBytes(attributes.set("data", data)),
                      Map.of("content-type", "application/cloudevents+json"))))
          .isEqualTo(expected);
    }
  }

  private static CloudEvent parse(Input body) {
    assertThat(body.events()).hasSize(1).allMatch(Input::isCloudEvent);
    return CloudEvent.read(body.events().get(0).payload(), body.headers());
  }
}
