package dev.tallygate.server.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tallygate.client.FailureMode;
import dev.tallygate.client.Reservation;
import dev.tallygate.client.Tallygate;
import dev.tallygate.client.TallygateException;
import dev.tallygate.client.Usage;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.server.local.Ports;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.LimitStatus;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Java client against a real node. */
class ClientIT {
  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("client");
  private final List<String> methods = new CopyOnWriteArrayList<>();
  private Tallygate client;

  @BeforeEach
  void connect() throws IOException {
    node.put(
            "/v1/teams/" + team, "limits: {tokens: {metric: llm_tokens, max: 1000, window: month}}")
        .ok();
    ClientInterceptor spy =
        new ClientInterceptor() {
          @Override
          public <Q, R> ClientCall<Q, R> interceptCall(
              MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
            methods.add(method.getBareMethodName());
            return next.newCall(method, options);
          }
        };
    client =
        Tallygate.builder(
                List.of("127.0.0.1:" + Ports.free(), node.url()), node.key(), FailureMode.CLOSED)
            .deadline(Duration.ofSeconds(60))
            .channels(channel -> channel.intercept(spy))
            .build();
  }

  @AfterEach
  void disconnect() {
    client.close();
  }

  private Usage tokens(long amount) {
    return Usage.of(team).quantity("llm_tokens", amount);
  }

  private String standing() {
    LimitStatus limit =
        client.limits(Usage.of(team)).getLimitsList().stream()
            .filter(status -> status.getName().equals("tokens"))
            .findFirst()
            .orElseThrow();
    return limit.getUsed() + " used, " + limit.getReserved() + " reserved";
  }

  @Test
  void aBurstIsBatchedAndEachCallGetsItsOwnAnswer() {
    List<CompletableFuture<Decision>> calls =
        IntStream.range(0, 1_500)
            .mapToObj(
                i ->
                    client.consumeAsync(
                        i == 700 ? Usage.of(team).quantity("llm_tokenz", 1) : tokens(1)))
            .collect(Collectors.toCollection(ArrayList::new));
    assertThatThrownBy(calls.remove(700)::join)
        .cause()
        .isInstanceOf(TallygateException.class)
        .hasMessageContaining("llm_tokenz");
    assertThat(
            calls.stream()
                .map(CompletableFuture::join)
                .collect(Collectors.groupingBy(Decision::getCode, Collectors.counting())))
        .isEqualTo(Map.of("", 1_000L, "tokens_limit", 499L));
    assertThat(methods).contains("ConsumeBatch");
    assertThat(standing()).isEqualTo("1000 used, 0 reserved");
  }

  @Test
  void aCallThatTheKeyMayNotMakeFailsAloneInItsBatch() {
    String key =
        node.post(
                "/v1/keys",
                "{\"name\":\""
                    + team
                    + "\",\"roles\":[\"enforcer_client\"],\"team\":\""
                    + team
                    + "\"}")
            .ok()
            .get("secret")
            .asText();
    try (Tallygate bound =
        Tallygate.builder(List.of(node.url()), key, FailureMode.CLOSED)
            .deadline(Duration.ofSeconds(60))
            .build()) {
      List<CompletableFuture<String>> codes =
          IntStream.range(0, 100)
              .mapToObj(
                  i ->
                      bound
                          .consumeAsync(
                              Usage.of(i == 50 ? "other" : team).quantity("llm_tokens", 1))
                          .handle(
                              (decision, failure) ->
                                  failure == null
                                      ? decision.getCode()
                                      : ((TallygateException) failure.getCause()).code()))
              .toList();
      assertThat(codes.stream().map(CompletableFuture::join).filter(code -> !code.isEmpty()))
          .containsExactly("forbidden");
    }
    assertThat(standing()).isEqualTo("99 used, 0 reserved");
  }

  @Test
  void anIdCountsOnceAndConflictsWithOtherAmounts() {
    assertThat(client.consume(tokens(5).id("a")).getAllowed()).isTrue();
    assertThat(client.consume(tokens(5).id("a")).getDuplicate()).isTrue();
    assertThatThrownBy(() -> client.consume(tokens(6).id("a")))
        .isInstanceOfSatisfying(
            TallygateException.class, e -> assertThat(e.code()).isEqualTo("id_conflict"));
    assertThat(client.check(tokens(996)).getAllowed()).isFalse();
    assertThat(
            client
                .estimate(
                    new Usage().dimension("model", "gpt-4o").quantity("llm_tokens_input", 900))
                .getCost())
        .isEqualTo("0.00225");
  }

  @Test
  void aReservationEndsHoweverItsWorkDoes() {
    try (Reservation settled = client.reserve(tokens(800))) {
      assertThat(standing()).isEqualTo("0 used, 800 reserved");
      try (Reservation denied = client.reserve(tokens(800))) {
        assertThat(denied.allowed()).isFalse();
      }
      assertThatThrownBy(() -> settled.settle(new Usage().quantity("llm_tokens", -1)))
          .isInstanceOf(TallygateException.class);
      settled.settle(new Usage().quantity("llm_tokens", 140));
    }
    try (Reservation abandoned = client.reserve(tokens(800))) {
      assertThat(abandoned.allowed()).isTrue();
    }
    assertThat(standing()).isEqualTo("140 used, 0 reserved");
    try (Reservation aborted = client.reserve(tokens(800))) {
      assertThat(aborted.extend(new Usage().quantity("llm_tokens", 60)).getAllowed()).isTrue();
    }
    assertThat(standing()).isEqualTo("200 used, 0 reserved");
  }

  @Test
  void theRecorderStoresGoodEventsAndFailsBadOnes() {
    List<CompletableFuture<Void>> events =
        IntStream.range(0, 2_001)
            .mapToObj(i -> client.recorder().record(tokens(i == 900 ? -1 : 1)))
            .toList();
    assertThat(client.recorder().flush(Duration.ofSeconds(60))).isTrue();
    assertThatThrownBy(events.get(900)::join).hasMessageContaining("is negative");
    assertThat(client.recorder().failures()).isEqualTo(1);
    await().atMost(Duration.ofSeconds(60)).until(this::standing, "2000 used, 0 reserved"::equals);
  }

  @Test
  void theGatewayExampleRuns(@TempDir Path folder) throws Exception {
    node.put("/v1/teams/" + team, "limits: {tokens: {metric: llm_tokens, max: 600, window: month}}")
        .ok();
    ProcessBuilder java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                "../examples/java/Gateway.java",
                node.url(),
                team,
                "Say hello to everyone",
                "And again")
            .redirectError(folder.resolve("errors").toFile());
    java.environment().put("TALLYGATE_KEY", node.key());
    List<String> printed = java.start().inputReader().lines().toList();
    assertThat(printed)
        .as(Files.readString(folder.resolve("errors")))
        .containsExactly("cost: 0.00121", "denied: tokens_limit");
    assertThat(standing()).isEqualTo("124 used, 0 reserved");
  }
}
