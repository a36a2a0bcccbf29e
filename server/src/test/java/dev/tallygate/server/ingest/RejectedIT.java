package dev.tallygate.server.ingest;

import static dev.tallygate.server.ingest.Producers.event;
import static dev.tallygate.server.ingest.Producers.produce;
import static dev.tallygate.server.ingest.Producers.record;
import static dev.tallygate.server.ingest.Producers.rejected;
import static dev.tallygate.server.ingest.Producers.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Result;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.topics.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class RejectedIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("rejected");

  @Test
  void inputIsReplayedOnceItsCauseIsMended() throws Exception {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0; i < 2500; i++) {
      records.add(record(event(team, "e" + i % 2400, 1).replace("requests", "replayed_pages")));
    }
    records.add(record(event(team, "negative", -1)));
    produce(node, records);
    assertThat(total(node, team, "replayed_pages")).isEqualTo("0");
    assertThat(node.cli("rejected", "--team", team, "--code", "unknown_metric").out().lines())
        .hasSize(2500)
        .doesNotHaveDuplicates();

    node.put("/v1/metrics/replayed_pages", "{}").ok();
    Result replay = node.cli("rejected", "replay", "--team", team);
    assertThat(replay.out())
        .contains("2400 counted, 100 duplicate, 1 still rejected", "is negative");
    assertThat(replay.exit()).isEqualTo(3);
    assertThat(total(node, team, "replayed_pages")).isEqualTo("2400");

    Result left = node.cli("rejected", "--team", team, "--format", "json");
    assertThat(new ObjectMapper().readTree(left.out()).get("payload").binaryValue())
        .asString(UTF_8)
        .isEqualTo(event(team, "negative", -1));
    assertThat(left.out().lines()).hasSize(1);
    assertThat(node.cli("rejected", "discard").exit()).isEqualTo(2);
    assertThat(node.cli("rejected", "discard", "--team", team).out()).contains("1 discarded");
    assertThat(rejected(node, team)).isEmpty();
  }

  @Test
  void noRecordStopsTheOnesBehindIt() throws Exception {
    byte[] huge = event(team, "x".repeat(3 << 20), 1).getBytes(UTF_8);
    List<byte[]> poison =
        Arrays.asList(
            null,
            new byte[] {0},
            new byte[] {0, 0, 1, 0, 0, 2},
            new byte[] {0, 0, 0, 0, 1, -1},
            new byte[] {-1, -40, -1, -32},
            "[".repeat(50_000).getBytes(UTF_8),
            huge);
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (byte[] value : poison) {
      records.add(new ProducerRecord<>(Topics.EVENTS, 1, null, value));
      records.add(
          new ProducerRecord<>(
              Topics.EVENTS, 1, null, event(team, "e" + records.size(), 1).getBytes(UTF_8)));
    }
    node.post("/v1/sync", "{}").ok();
    List<String> before = node.cli("rejected").out().lines().toList();
    produce(node, records);

    assertThat(total(node, team, "requests")).isEqualTo("7");
    assertThat(
            node.cli("rejected").out().lines().filter(Predicate.not(Set.copyOf(before)::contains)))
        .hasSize(poison.size())
        .allMatch(line -> line.contains("[usage.events partition 1 offset "))
        .anyMatch(line -> line.contains("schema 65536: is not in the schema registry"))
        .anyMatch(
            line ->
                line.contains(team)
                    && line.contains("only the first 1048576 of its " + huge.length + " bytes"));
  }
}
