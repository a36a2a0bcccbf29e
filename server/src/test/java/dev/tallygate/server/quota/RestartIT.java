package dev.tallygate.server.quota;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.v1.Decision;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a node of its own remembers, and does for teams that its policy does not list. */
class RestartIT {
  private static final String POLICY =
      """
      default_plan: free
      plans:
        free:
          limits:
            runs: {metric: agent_runs, max: 1}
            tokens: {metric: llm_tokens, max: 100}
      """;

  @Test
  void aKillForgetsNeitherUsageNorReservations(@TempDir Path home) throws Exception {
    Path policy = Files.writeString(home.resolve("policy.yaml"), POLICY);
    try (ServerProcess server = ServerProcess.serve(home, "--policy", policy.toString())) {
      Calls unseen = new Calls(server.endpoint(), "unseen");
      assertThat(
              unseen.atOnce(
                  8,
                  IntStream.range(0, 8)
                      .mapToObj(i -> unseen.request("c" + i, "agent_runs", 1).build())
                      .toList()))
          .filteredOn(Decision::getAllowed)
          .hasSize(1);
      assertThat(new Calls(server.endpoint(), "user").consume("a", "llm_tokens", 90).getAllowed())
          .isTrue();
      new Calls(server.endpoint(), "holder")
          .post("reserve", "'id': 'r', 'quantities': {'llm_tokens': 80}")
          .ok();
      new Calls(server.endpoint(), "sender")
          .post("events", "'id': 'e', 'quantities': {'llm_tokens': 100}")
          .ok();

      server.kill();
      server.start();

      assertThat(new Calls(server.endpoint(), "sender").consume("a", "llm_tokens", 1).getAllowed())
          .isFalse();
      Calls user = new Calls(server.endpoint(), "user");
      assertThat(user.consume("a", "llm_tokens", 90).getDuplicate()).isTrue();
      assertThat(user.consume("b", "llm_tokens", 20).getAllowed()).isFalse();
      assertThat(user.consume("c", "llm_tokens", 10).getAllowed()).isTrue();
      Calls holder = new Calls(server.endpoint(), "holder");
      assertThat(holder.consume("a", "llm_tokens", 30).getAllowed()).isFalse();
      holder.post("settle", "'id': 'r', 'quantities': {'llm_tokens': 50}").ok();
      assertThat(holder.status("tokens").getUsed()).isEqualTo("50");

      assertThat(server.stop()).isZero();
      server.start();

      assertThat(new Calls(server.endpoint(), "user").status("tokens").getUsed()).isEqualTo("100");
      assertThat(new Calls(server.endpoint(), "holder").status("tokens").getRemaining())
          .isEqualTo("50");
      assertThat(server.log()).doesNotContain("ERROR");
    }
  }
}
