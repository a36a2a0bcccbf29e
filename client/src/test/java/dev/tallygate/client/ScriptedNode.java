package dev.tallygate.client;

import com.google.protobuf.Message;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.RecordResponse;
import io.grpc.Server;
import io.grpc.ServerCallHandler;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCalls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;

/** A gRPC server on loopback that fails when a test says so, which a real node will not. */
public final class ScriptedNode implements AutoCloseable {
  public final List<Message> received = new CopyOnWriteArrayList<>();
  public volatile Function<Message, Status> status = request -> Status.OK;
  public volatile Decision decision = Decision.newBuilder().setAllowed(true).build();

  private final Server server;

  public ScriptedNode() {
    try {
      server =
          NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
              .addService(
                  ServerServiceDefinition.builder(QuotaGrpc.SERVICE_NAME)
                      .addMethod(QuotaGrpc.getConsumeMethod(), answer(() -> decision))
                      .addMethod(QuotaGrpc.getReserveMethod(), answer(() -> decision))
                      .addMethod(QuotaGrpc.getExtendMethod(), answer(() -> decision))
                      .addMethod(QuotaGrpc.getSettleMethod(), answer(() -> decision))
                      .addMethod(QuotaGrpc.getReleaseMethod(), answer(() -> decision))
                      .build())
              .addService(
                  ServerServiceDefinition.builder(IngestGrpc.SERVICE_NAME)
                      .addMethod(
                          IngestGrpc.getRecordMethod(), answer(RecordResponse::getDefaultInstance))
                      .build())
              .build()
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private <Q extends Message, R> ServerCallHandler<Q, R> answer(Supplier<R> reply) {
    return ServerCalls.asyncUnaryCall(
        (request, out) -> {
          Status outcome = status.apply(request);
          if (outcome.isOk()) {
            received.add(request);
            out.onNext(reply.get());
            out.onCompleted();
          } else {
            out.onError(outcome.asRuntimeException());
          }
        });
  }

  public String address() {
    return "127.0.0.1:" + server.getPort();
  }

  public Tallygate.Builder client(FailureMode mode) {
    return Tallygate.builder(List.of(address()), "key", mode).deadline(Duration.ofSeconds(30));
  }

  @Override
  public void close() {
    server.shutdownNow();
  }
}
