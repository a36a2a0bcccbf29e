package dev.tallygate.server.quota;

import static org.assertj.core.api.Assertions.assertThatCode;

import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.LimitStatus;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** Short ways to call the quota API for one team. */
record Calls(Endpoint node, String team) {
  /** A new team with these limits, written as in the policy file. */
  static Calls limitedBy(Endpoint node, String limits) {
    Calls calls = new Calls(node, Endpoint.team("quota"));
    calls.limit(limits);
    return calls;
  }

  void limit(String limits) {
    node.put("/v1/teams/" + team, "limits: " + limits).ok();
  }

  QuotaRequest.Builder request(String id, String metric, long amount) {
    return QuotaRequest.newBuilder()
        .setTeam(team)
        .setId(id)
        .putQuantities(metric, Long.toString(amount));
  }

  Decision consume(String id, String metric, long amount) {
    return node.call(QuotaGrpc.getConsumeMethod(), request(id, metric, amount).build());
  }

  /** Posts a body with these further fields to a route under /v1. */
  Endpoint.Reply post(String route, String fields) {
    return node.post(
        "/v1/" + route, "{\"team\": \"" + team + "\", " + fields.replace('\'', '"') + "}");
  }

  LimitStatus status(String name) {
    return node
        .call(QuotaGrpc.getGetLimitsMethod(), GetLimitsRequest.newBuilder().setTeam(team).build())
        .getLimitsList()
        .stream()
        .filter(limit -> limit.getName().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** Makes all the calls from this many threads, which start together, over several connections. */
  List<Decision> atOnce(int threads, List<QuotaRequest> requests) throws InterruptedException {
    List<Endpoint> connections = IntStream.range(0, 4).mapToObj(i -> node.as(node.key())).toList();
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      CountDownLatch start = new CountDownLatch(1);
      List<CompletableFuture<Decision>> answers =
          IntStream.range(0, requests.size())
              .mapToObj(
                  i ->
                      CompletableFuture.supplyAsync(
                          () -> {
                            assertThatCode(start::await).doesNotThrowAnyException();
                            return connections
                                .get(i % connections.size())
                                .call(QuotaGrpc.getConsumeMethod(), requests.get(i));
                          },
                          pool))
              .toList();
      start.countDown();
      return answers.stream().map(CompletableFuture::join).toList();
    } finally {
      pool.shutdownNow();
      connections.forEach(connection -> connection.remote().close());
    }
  }
}
