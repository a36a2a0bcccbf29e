package dev.tallygate.bench.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReportTest {
  @Test
  void aHeadlineIsARatioOfMediansAndEachFigureShowsItsSpread() throws IOException {
    Report report = new Report();
    List.of(30_000.0, 9.0, 12_345.0).forEach(round -> report.round("ours", round));
    List.of(1_000.0, 3_000.0).forEach(round -> report.round("theirs", round));
    report.headline("ours_vs_theirs", report.ratio("ours", "theirs"));

    JsonNode json = new ObjectMapper().readTree(report.json());
    assertThat(json.get("ours_vs_theirs")).hasToString("6.17");
    assertThat(json.at("/figures/ours"))
        .hasToString("{\"median\":12300,\"min\":9,\"max\":30000,\"rounds\":3}");
  }
}
