package dev.tallygate.enforcer.route;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.v1.CallError;
import io.grpc.Status;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A failure of one call among several, as it is sent. */
public final class CallErrors {
  private static final Logger LOG = LoggerFactory.getLogger(CallErrors.class);

  private CallErrors() {}

  public static CallError of(Throwable failure) {
    Throwable cause =
        failure instanceof CompletionException && failure.getCause() != null
            ? failure.getCause()
            : failure;
    if (cause instanceof Refusal refusal) {
      return CallError.newBuilder()
          .setStatus(refusal.kind().grpcStatus())
          .setCode(refusal.code())
          .setMessage(refusal.getMessage())
          .build();
    }
    LOG.error("A call failed unexpectedly", cause);
    return CallError.newBuilder()
        .setStatus(Status.Code.INTERNAL.value())
        .setCode("internal")
        .setMessage("an internal error; the server's log has the details")
        .build();
  }

  static RuntimeException toException(CallError error) {
    return Refusal.Kind.ofGrpc(error.getStatus())
        .<RuntimeException>map(kind -> new Refusal(kind, error.getCode(), error.getMessage()))
        .orElseGet(
            () -> new IllegalStateException("the team's owner failed; its log has the details"));
  }
}
