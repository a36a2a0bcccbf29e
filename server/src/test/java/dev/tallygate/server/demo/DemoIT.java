package dev.tallygate.server.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DemoIT {
  @Test
  void theDemoShowsDecisionsAndDailyRowsAndLeavesNothingBehind() {
    Endpoint.Result demo = Endpoint.command(Map.of(), "demo", "--exit", "--port", "0");

    assertThat(demo.exit()).as(demo.err()).isZero();
    assertThat(demo.out())
        .containsSubsequence(
            "allowed  6,000 left",
            "allowed  2,000 left",
            "denied",
            "allowed  0 left",
            "denied",
            "usage_daily")
        .containsPattern("sandbox +llm_tokens +10000 ")
        .containsPattern("sandbox +cost +0.025 ");
    assertThat(Path.of(demo.err().lines().findFirst().orElseThrow().replaceFirst(".* in ", "")))
        .isAbsolute()
        .doesNotExist();
  }
}
