package dev.tallygate.server.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.NodeJs;
import dev.tallygate.server.fixture.TestNode;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The Node example against a real node. */
class NodeInterop {
  private final TestNode node = TestNode.shared();

  @Test
  void theExampleIsAllowedUpToTheLimitAndThenDenied() throws Exception {
    String team = Endpoint.team("node");
    node.put(
            "/v1/teams/" + team, "limits: {tokens: {metric: llm_tokens, max: 1000, window: month}}")
        .ok();

    String printed =
        NodeJs.run(
            Map.of("TALLYGATE_KEY", node.key()),
            "consume.js",
            URI.create(node.url()).getAuthority(),
            team,
            "900",
            "101",
            "100");

    assertThat(printed.lines())
        .containsExactly(
            "allowed, tokens has 100 left",
            "denied: tokens_limit, tokens has 100 left",
            "allowed, tokens has 0 left");
  }
}
