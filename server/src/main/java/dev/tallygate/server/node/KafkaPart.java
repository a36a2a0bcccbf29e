package dev.tallygate.server.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.topics.KafkaCluster;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** Connects to Kafka with the settings of {@code --kafka-config}. */
final class KafkaPart {
  private KafkaPart() {}

  static Map<String, String> settings(@Nullable Path file) throws IOException {
    Map<String, String> settings = new HashMap<>();
    if (file != null) {
      Properties properties = new Properties();
      try {
        properties.load(
            new StringReader(new String(Files.readAllBytes(file), UTF_8).replace("\uFEFF", "")));
      } catch (IllegalArgumentException e) {
        throw new IOException(
            "--kafka-config: " + file + " is not a properties file; write a backslash as two", e);
      }
      properties
          .stringPropertyNames()
          .forEach(name -> settings.put(name, properties.getProperty(name).strip()));
    }
    return settings;
  }

  static KafkaCluster connect(String bootstrap, Map<String, String> settings, int partitions)
      throws IOException {
    try {
      return KafkaCluster.connect(bootstrap, settings, partitions);
    } catch (IllegalStateException e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
