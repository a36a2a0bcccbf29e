package dev.tallygate.bench.redis;

import dev.tallygate.bench.run.Product;
import dev.tallygate.enforcer.route.Router;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.server.auth.Authenticator;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.Gateway;
import dev.tallygate.server.gateway.Readiness;
import dev.tallygate.server.local.Ports;
import dev.tallygate.v1.CallResult;
import dev.tallygate.v1.ConsumeBatchRequest;
import dev.tallygate.v1.ConsumeBatchResponse;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetSocketAddress;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/**
 * Arguments: its port, and that of Redis. Without the second, Consume gives a ready-made answer.
 */
public final class BaselineServer {
  private BaselineServer() {}

  public static void main(String[] arguments) throws Exception {
    Api api = new Api();
    if (arguments.length == 1) {
      CompletableFuture<Decision> answer =
          CompletableFuture.completedFuture(
              RedisQuota.decision("allowed 1 1 1".split(" "), LocalDate.now(ZoneOffset.UTC)));
      api.rpc(QuotaGrpc.getConsumeMethod(), (caller, request) -> answer);
    } else {
      RedisQuota quota = new RedisQuota(Integer.parseInt(arguments[1]));
      api.rpc(QuotaGrpc.getConsumeMethod(), (caller, request) -> quota.consume(request))
          .rpc(QuotaGrpc.getConsumeBatchMethod(), (caller, request) -> batch(quota, request))
          .rpc(
              QuotaGrpc.getGetLimitsMethod(), (caller, request) -> quota.limits(request.getTeam()));
    }
    Authenticator authenticator = new Authenticator();
    authenticator.add(Product.KEY, Caller.operator("bench"));
    InetSocketAddress address =
        new InetSocketAddress(Ports.LOOPBACK, Integer.parseInt(arguments[0]));
    Gateway.start(
        api,
        authenticator,
        new Readiness(),
        new SimpleMeterRegistry(),
        server -> server.http(address));
    new CountDownLatch(1).await();
  }

  private static CompletableFuture<ConsumeBatchResponse> batch(
      RedisQuota quota, ConsumeBatchRequest request) {
    return Router.all(request.getCallsList().stream().map(quota::consume).toList())
        .thenApply(
            decisions -> {
              ConsumeBatchResponse.Builder response = ConsumeBatchResponse.newBuilder();
              decisions.forEach(
                  decision -> response.addResults(CallResult.newBuilder().setDecision(decision)));
              return response.build();
            });
  }
}
