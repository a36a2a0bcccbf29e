package dev.tallygate.server.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.server.fixture.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

class OpenApiTest {
  private static final Path FILE = Checkout.ROOT.resolve("docs/openapi.yaml");

  @Test
  void theFileDescribesTodaysApi() throws IOException {
    String today = OpenApi.text();
    if (Checkout.updating()) {
      Files.writeString(FILE, today);
    }
    assertThat(Files.readString(FILE).equals(today))
        .as("docs/openapi.yaml is current; write it again with -Dtallygate.update=true")
        .isTrue();
  }

  @Test
  void everyReferenceLeadsSomewhere() {
    JsonNode document = new ObjectMapper().valueToTree(new Yaml().load(OpenApi.text()));
    assertThat(document.findValuesAsText("$ref"))
        .isNotEmpty()
        .noneMatch(reference -> document.at(reference.substring(1)).isMissingNode());
  }
}
