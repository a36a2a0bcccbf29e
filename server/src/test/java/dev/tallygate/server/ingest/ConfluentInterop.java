package dev.tallygate.server.ingest;

import static dev.tallygate.server.ingest.Producers.avro;
import static dev.tallygate.server.ingest.Producers.produce;
import static dev.tallygate.server.ingest.Producers.rejected;
import static dev.tallygate.server.ingest.Producers.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.schemas.AvroSchemas;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Python;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.topics.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class ConfluentInterop {
  private final TestNode node = TestNode.shared();

  @Test
  void pythonAndJavaFeedOneTotalWhichPythonReadsFromTheLedger() throws Exception {
    String team = teamThatTheClientsHashApart();
    String connection = node.node().connectionFile().toString();
    StringBuilder fromPython = new StringBuilder();
    List<ProducerRecord<byte[], byte[]>> fromJava = new ArrayList<>();
    // Python sends events 1 to 600 and Java 401 to 1,000.
    for (int i = 1; i <= 600; i++) {
      fromPython.append(
          "{\"id\": \"é%d\", \"team\": \"%s\", \"quantities\": {\"llm_tokens_input\": %d, \"cost\": \"0.100000000001\"}}\n"
              .formatted(i, team, i));
      fromJava.add(
          new ProducerRecord<>(
              Topics.EVENTS,
              team.getBytes(UTF_8),
              avro(
                  AvroSchemas.USAGE_EVENT_ID,
                  AvroSchemas.text("UsageEvent"),
                  """
          {"id": "é%d", "team": "%s", "source": "", "user": null, "time": null, "dimensions": {}, "metadata": {},
           "quantities": {"llm_tokens_input": {"long": %d}, "cost": {"string": "0.100000000001"}}}"""
                      .formatted(i + 400, team, i + 400))));
    }

    String sent = Python.run("examples/python/produce.py", fromPython.toString(), connection);
    produce(node, fromJava);

    assertThat(sent)
        .contains("600 stored")
        .doesNotContain("partitions [" + Topics.partitionOf(team, 4) + "]");
    assertThat(total(node, team, "llm_tokens_input")).isEqualTo("500500");
    assertThat(total(node, team, "cost")).isEqualTo("100.000000001");
    assertThat(rejected(node, team)).isEmpty();
    assertThat(Python.run("examples/python/read_ledger.py", "", connection, team).lines())
        .containsExactly("cost 100.000000001000", "llm_tokens 500500", "llm_tokens_input 500500");
  }

  /** By default librdkafka takes a key's CRC-32, and Java its Murmur2. */
  private static String teamThatTheClientsHashApart() {
    return Stream.generate(() -> Endpoint.team("confluent"))
        .filter(
            team -> {
              CRC32 crc = new CRC32();
              crc.update(team.getBytes(UTF_8));
              return crc.getValue() % 4 != Topics.partitionOf(team, 4);
            })
        .findFirst()
        .orElseThrow();
  }
}
