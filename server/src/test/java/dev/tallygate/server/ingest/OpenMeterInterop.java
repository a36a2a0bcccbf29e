package dev.tallygate.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Python;
import dev.tallygate.server.fixture.TestNode;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class OpenMeterInterop {
  private static final String PROGRAM = "server/src/test/python/openmeter_sdk.py";
  private final TestNode node = TestNode.shared();

  @Test
  void thePublishedSdkIngestsAndQueriesEveryAggregation() throws Exception {
    String team = Endpoint.team("openmeter");
    String connection = node.node().connectionFile().toString();
    for (String aggregation :
        List.of("SUM", "COUNT", "UNIQUE_COUNT", "MIN", "MAX", "AVG", "LATEST")) {
      node.put(
              "/v1/meters/sdk_" + aggregation.toLowerCase(Locale.ROOT),
              "{\"eventType\": \"sdk.prompt\", \"aggregation\": \"%s\", %s\"groupBy\": {\"engine\": \"$.engine\"}}"
                  .formatted(
                      aggregation,
                      aggregation.equals("COUNT") ? "" : "\"valueProperty\": \"$.tokens\", "))
          .ok();
    }

    assertThat(Python.run(PROGRAM, "", connection, team, "ingest"))
        .contains("refused with 400: event 0: id: is required");
    node.post("/v1/sync", "{}").ok();

    assertThat(Python.run(PROGRAM, "", connection, team, "query").lines())
        .containsExactly(
            "sum 100",
            "count 4",
            "unique_count 3",
            "min 10",
            "max 50",
            "avg 25",
            "latest 20",
            "2026-03-01T10:00 a 10",
            "2026-03-01T10:00 b 50",
            "2026-03-01T11:00 a 40",
            "engine b 50");
  }
}
