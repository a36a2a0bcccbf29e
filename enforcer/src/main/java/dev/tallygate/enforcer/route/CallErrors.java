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
          .setStatus(status(refusal.kind()).value())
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
    for (Refusal.Kind kind : Refusal.Kind.values()) {
      if (status(kind).value() == error.getStatus()) {
        return new Refusal(kind, error.getCode(), error.getMessage());
      }
    }
    return new IllegalStateException("the team's owner failed; its log has the details");
  }

  public static Status.Code status(Refusal.Kind kind) {
    return switch (kind) {
      case INVALID -> Status.Code.INVALID_ARGUMENT;
      case UNAUTHENTICATED -> Status.Code.UNAUTHENTICATED;
      case FORBIDDEN -> Status.Code.PERMISSION_DENIED;
      case NOT_FOUND -> Status.Code.NOT_FOUND;
      case CONFLICT -> Status.Code.ALREADY_EXISTS;
      case TOO_LARGE -> Status.Code.RESOURCE_EXHAUSTED;
      case UNAVAILABLE -> Status.Code.UNAVAILABLE;
    };
  }
}
