package dev.tallygate.server.gateway;

import com.google.protobuf.Message;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.refusal.Refusal;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.Status;
import io.micrometer.core.instrument.MeterRegistry;
import org.jspecify.annotations.Nullable;

/** Serves one RPC over gRPC. This is the hot path: it stays on the connection's event loop. */
final class GrpcCalls<Q extends Message, R extends Message> implements ServerCallHandler<Q, R> {
  private final Rpc<Q, R> rpc;
  private final Access access;
  private final Admission admission;
  private final CallMetrics metrics;

  GrpcCalls(Rpc<Q, R> rpc, Admission admission, MeterRegistry registry) {
    this.rpc = rpc;
    this.access = rpc.access();
    this.admission = admission;
    this.metrics = new CallMetrics(registry, rpc.method().getFullMethodName());
  }

  @Override
  public ServerCall.Listener<Q> startCall(ServerCall<Q, R> call, Metadata headers) {
    Exchange exchange = new Exchange(call, ServiceRequestContext.current());
    exchange.begin();
    return exchange;
  }

  /** One call. Its message is not asked for until its caller is known. */
  private final class Exchange extends ServerCall.Listener<Q> {
    private final long start = System.nanoTime();
    private final ServerCall<Q, R> call;
    private final ServiceRequestContext context;
    private volatile @Nullable Caller caller;
    private @Nullable Q request;

    Exchange(ServerCall<Q, R> call, ServiceRequestContext context) {
      this.call = call;
      this.context = context;
    }

    void begin() {
      admission
          .admit(context, access)
          .whenComplete(
              (admitted, failure) -> {
                if (failure == null) {
                  caller = admitted;
                  // One more than a unary call has, so that its end is seen too.
                  call.request(2);
                } else {
                  finish(null, failure);
                }
              });
    }

    @Override
    public void onMessage(Q message) {
      request = message;
    }

    @Override
    public void onHalfClose() {
      Caller admitted = caller;
      Q message = request;
      if (admitted == null) {
        return;
      }
      if (message == null) {
        finish(null, Refusal.invalid("invalid_body", "the call ended without a request message"));
      } else {
        admission
            .run(message.getSerializedSize(), () -> rpc.call(admitted, message))
            .whenComplete(this::finish);
      }
    }

    private void finish(@Nullable R reply, @Nullable Throwable failure) {
      var loop = context.eventLoop().withoutContext();
      if (!loop.inEventLoop()) {
        // One hop for the whole reply; each of its three steps would otherwise make its own.
        loop.execute(() -> finish(reply, failure));
      } else if (failure != null) {
        Problem problem = Problem.of(failure);
        metrics.record(problem.httpStatus(), start);
        problem.close(call);
      } else {
        metrics.record(200, start);
        if (!call.isCancelled()) {
          call.sendHeaders(new Metadata());
          call.sendMessage(reply);
          call.close(Status.OK, new Metadata());
        }
      }
    }
  }
}
