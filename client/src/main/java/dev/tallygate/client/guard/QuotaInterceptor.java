package dev.tallygate.client.guard;

import dev.tallygate.client.Tallygate;
import dev.tallygate.client.Usage;
import dev.tallygate.v1.Decision;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * A gRPC server interceptor that consumes for each call and closes those that are denied. It waits
 * for the decision on the server's executor, so that must not be a direct one.
 */
public final class QuotaInterceptor implements ServerInterceptor {
  /** The trailer that holds a denial's code. */
  public static final Metadata.Key<String> CODE =
      Metadata.Key.of("tallygate-code", Metadata.ASCII_STRING_MARSHALLER);

  /** The trailer that holds the seconds to wait, where waiting helps. */
  public static final Metadata.Key<String> RETRY_AFTER =
      Metadata.Key.of("retry-after", Metadata.ASCII_STRING_MARSHALLER);

  private final Tallygate tallygate;
  private final BiFunction<ServerCall<?, ?>, Metadata, Optional<Usage>> usageOf;

  /** {@code usageOf} says what a call uses; one for which it is empty passes unmetered. */
  public QuotaInterceptor(
      Tallygate tallygate, BiFunction<ServerCall<?, ?>, Metadata, Optional<Usage>> usageOf) {
    this.tallygate = tallygate;
    this.usageOf = usageOf;
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    Optional<Usage> usage = usageOf.apply(call, headers);
    if (usage.isPresent()) {
      Decision decision = tallygate.consume(usage.get());
      if (!decision.getAllowed()) {
        Metadata trailers = new Metadata();
        trailers.put(CODE, decision.getCode());
        if (decision.getRetryAfterSeconds() > 0) {
          trailers.put(RETRY_AFTER, Long.toString(decision.getRetryAfterSeconds()));
        }
        Status status =
            decision.getCode().equals(Tallygate.UNAVAILABLE)
                ? Status.UNAVAILABLE
                : Status.RESOURCE_EXHAUSTED;
        call.close(status.withDescription(decision.getMessage()), trailers);
        return new ServerCall.Listener<>() {};
      }
      Throttle.await(decision);
    }
    return next.startCall(call, headers);
  }
}
