package dev.tallygate.server.node;

import dev.tallygate.aggregator.Aggregator;
import dev.tallygate.enforcer.Enforcer;
import dev.tallygate.enforcer.quota.QuotaService;
import dev.tallygate.enforcer.route.Peers;
import dev.tallygate.internal.PeerGrpc;
import dev.tallygate.internal.PeerResponse;
import dev.tallygate.server.gateway.DecisionReplies;
import dev.tallygate.topics.Appender;
import dev.tallygate.topics.ProducerAppender;
import dev.tallygate.topics.Publisher;
import dev.tallygate.topics.format.Formats;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import io.grpc.ClientInterceptor;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import io.grpc.stub.StreamObserver;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Serves the quota API on every node, and folds and decides on those with the enforcer role. */
final class EnforcerPart {
  /** A little longer than an owner lets a call wait for its turn. */
  private static final long FORWARD_MILLIS = 4_000;

  private EnforcerPart() {}

  static Enforcer install(Wiring node, Formats formats, PolicyLog policy) {
    Publisher publisher = node.resources().add(new Publisher(node.kafka(), formats));
    Appender appender =
        Objects.requireNonNullElseGet(
            node.infrastructure().embeddedKafka(),
            () -> node.resources().add(new ProducerAppender(node.kafka())));
    Enforcer enforcer =
        node.resources()
            .add(
                new Enforcer(
                    node.kafka(),
                    appender,
                    publisher,
                    policy::current,
                    policy::put,
                    peers(node, policy.nodeKey(node.advertised()).join()),
                    node.clock(),
                    node.metrics()));
    if (node.has(NodeRole.ENFORCER)) {
      Aggregator aggregator =
          node.resources()
              .add(
                  new Aggregator(
                      node.kafka(),
                      formats,
                      policy::current,
                      enforcer.ownership(),
                      node.data().resolve("state"),
                      node.advertised()));
      // A node that owns teams while its port is shut leaves them without answers, so the
      // aggregator joins after the port opens and, added once more, leaves before it closes.
      node.onceListening()
          .add(
              () -> {
                node.resources().add(aggregator);
                aggregator.join();
              });
      node.readiness()
          .require("its partitions", () -> aggregator.isRunning() && enforcer.isServing());
    }
    QuotaService quota = enforcer.quota();
    node.api()
        .present(
            Decision.class,
            decision ->
                DecisionReplies.of(
                    decision, policy.current().settings().answers(), node.clock().millis()))
        .rpc(QuotaGrpc.getConsumeMethod(), quota::consume)
        .rpcAcrossTeams(QuotaGrpc.getConsumeBatchMethod(), quota::consumeBatch)
        .rpc(QuotaGrpc.getCheckMethod(), quota::check)
        .rpc(QuotaGrpc.getReserveMethod(), quota::reserve)
        .rpc(QuotaGrpc.getExtendMethod(), quota::extend)
        .rpc(QuotaGrpc.getSettleMethod(), quota::settle)
        .rpc(QuotaGrpc.getReleaseMethod(), quota::release)
        .rpc(QuotaGrpc.getGetLimitsMethod(), quota::getLimits)
        .rpc(PeerGrpc.getAskMethod(), (caller, request) -> enforcer.answer(request));
    return enforcer;
  }

  private static Peers peers(Wiring node, String key) {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + key);
    ClientInterceptor signed = MetadataUtils.newAttachHeadersInterceptor(headers);
    return (address, request) -> {
      CompletableFuture<PeerResponse> answer = new CompletableFuture<>();
      PeerGrpc.newStub(node.peers().channel(address))
          .withInterceptors(signed)
          .withMaxInboundMessageSize(64 << 20)
          .withDeadlineAfter(FORWARD_MILLIS, TimeUnit.MILLISECONDS)
          .ask(
              request,
              new StreamObserver<>() {
                @Override
                public void onNext(PeerResponse response) {
                  answer.complete(response);
                }

                @Override
                public void onError(Throwable failure) {
                  answer.completeExceptionally(failure);
                }

                @Override
                public void onCompleted() {
                  answer.completeExceptionally(
                      new IllegalStateException("the call ended without a response"));
                }
              });
      return answer;
    };
  }
}
