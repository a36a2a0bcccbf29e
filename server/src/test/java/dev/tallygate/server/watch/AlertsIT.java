package dev.tallygate.server.watch;

import static dev.tallygate.server.books.Usage.lines;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.util.ServerSetupTest;
import com.standardwebhooks.Webhook;
import com.sun.net.httpserver.HttpServer;
import dev.tallygate.server.books.Usage;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class AlertsIT {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final String SECRET =
      "whsec_" + Base64.getEncoder().encodeToString("a secret of some length".getBytes(UTF_8));
  private static final String POLICY =
      """
      teams:
        acme:
          limits: {total: {metric: requests, max: 100, window: 31d, anchor: change}}
      alerts:
        smtp: {host: 127.0.0.1, port: %d, security: none, from: tallygate@example.com}
        destinations:
          hook: {webhook: "http://127.0.0.1:%d/hook", secret: "%s"}
          ops: {email: [ops@example.com], kinds: [threshold]}
      """;

  private record Post(Map<String, List<String>> headers, String body) {}

  @RegisterExtension
  final GreenMailExtension mailServer = new GreenMailExtension(ServerSetupTest.SMTP.dynamicPort());

  private final List<Post> posts = new CopyOnWriteArrayList<>();

  private HttpServer receive(int port) throws IOException {
    HttpServer receiver = HttpServer.create(new InetSocketAddress("127.0.0.1", port), 0);
    receiver.createContext(
        "/hook",
        exchange -> {
          Map<String, List<String>> headers = new HashMap<>();
          exchange
              .getRequestHeaders()
              .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values));
          posts.add(new Post(headers, new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    receiver.start();
    return receiver;
  }

  private static void use(Endpoint node, int requests) {
    node.post(
            "/v1/consume",
            "{\"team\": \"acme\", \"id\": \"%s\", \"quantities\": {\"requests\": %d}}"
                .formatted(UUID.randomUUID(), requests))
        .ok();
  }

  private static void awaitAlerts(Endpoint node, String... alerts) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        lines(
                            node.get("/v1/alerts").ok().get("alerts"),
                            "/figures/threshold",
                            "/figures/used",
                            "/deliveries/0/status",
                            "/deliveries/1/status"))
                    .containsExactly(alerts));
  }

  @Test
  void aThresholdAlertsOnceAndReachesAReceiverThatWasDownAcrossAKill(@TempDir Path home)
      throws Exception {
    int port = Ports.free();
    Path policy =
        Files.writeString(
            home.resolve("policy.yaml"),
            POLICY.formatted(mailServer.getSmtp().getPort(), port, SECRET));
    try (ServerProcess server = ServerProcess.serve(home, "--policy", policy.toString())) {
      use(server.endpoint(), 79);
      use(server.endpoint(), 2);
      awaitAlerts(server.endpoint(), "0.8 81 pending delivered");
      use(server.endpoint(), 1);
      await()
          .atMost(PATIENCE)
          .until(() -> server.endpoint().get("/v1/alerts").body().contains("cannot connect"));

      server.kill();
      server.start();
      HttpServer receiver = receive(port);
      try {
        // The alert at 95 comes after any that 83 would wrongly raise, so there is none to wait
        // for.
        use(server.endpoint(), 1);
        use(server.endpoint(), 12);
        awaitAlerts(server.endpoint(), "0.95 95 delivered delivered", "0.8 81 delivered delivered");
      } finally {
        receiver.stop(0);
      }

      for (Post post : posts) {
        new Webhook(SECRET).verify(post.body(), post.headers());
      }
      assertThat(posts)
          .map(post -> post.headers().get("webhook-id").get(0))
          .containsExactlyInAnyOrderElementsOf(lines(server.endpoint(), "select id from alerts"));
      assertThat(mailServer.getReceivedMessages())
          .extracting(mail -> mail.getContent().toString())
          .satisfiesExactlyInAnyOrder(
              text -> assertThat(text).contains("used: 81"),
              text -> assertThat(text).contains("used: 95"));
      await()
          .atMost(PATIENCE)
          .untilAsserted(
              () -> assertThat(server.log()).contains("reaching 95").doesNotContain(SECRET));
      assertThat(server.log().lines())
          .filteredOn(line -> line.contains("reaching 80"))
          .isNotEmpty()
          .allMatch(line -> line.contains("81 of 100"));
    }
  }

  @Test
  void aBudgetThatWillRunOutEarlyIsForecast() {
    TestNode node = TestNode.shared();
    String team = Endpoint.team("forecast");
    node.put(
            "/v1/teams/" + team,
            "limits: {budget: {metric: cost, max: 100, window: 10d, anchor: '%s'}}"
                .formatted(Instant.now().minus(Duration.ofDays(2)).truncatedTo(ChronoUnit.SECONDS)))
        .ok();

    Usage.send(node, Usage.event(team, Instant.now(), "cost", 50));

    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        lines(
                            node,
                            "select kind, limit_name, figures ->> 'used' from alerts where team_id = ?",
                            team))
                    .containsExactly("forecast budget 50"));
  }
}
