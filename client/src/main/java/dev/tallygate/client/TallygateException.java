package dev.tallygate.client;

import static java.util.Objects.requireNonNullElse;

import io.grpc.Metadata;
import io.grpc.Status;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** A call that was turned down or never answered. A denial by a limit is a decision instead. */
public final class TallygateException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final Metadata.Key<String> CODE =
      Metadata.Key.of("tallygate-code", Metadata.ASCII_STRING_MARSHALLER);

  private final Status.Code status;
  private final String code;

  TallygateException(Status.Code status, String code, String message) {
    super(message);
    this.status = status;
    this.code = code;
  }

  static TallygateException unavailable(String message) {
    return new TallygateException(Status.Code.UNAVAILABLE, Tallygate.UNAVAILABLE, message);
  }

  static TallygateException of(Throwable failure) {
    Throwable cause =
        failure instanceof CompletionException && failure.getCause() != null
            ? failure.getCause()
            : failure;
    if (cause instanceof TallygateException known) {
      return known;
    }
    Status status = Status.fromThrowable(cause);
    Metadata trailers = Status.trailersFromThrowable(cause);
    String code = trailers == null ? null : trailers.get(CODE);
    return new TallygateException(
        status.getCode(),
        code == null ? status.getCode().name().toLowerCase(Locale.ROOT) : code,
        status.getCause() == null
            ? requireNonNullElse(status.getDescription(), status.getCode().name())
            : status.getCause().toString());
  }

  /** The result of a call, or its failure as this exception. */
  static <T> T await(CompletableFuture<T> call) {
    try {
      return call.get();
    } catch (ExecutionException e) {
      TallygateException failure = of(requireNonNullElse(e.getCause(), e));
      // A new one, so that the stack trace is the caller's.
      throw new TallygateException(
          failure.status, failure.code, String.valueOf(failure.getMessage()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TallygateException(
          Status.Code.CANCELLED, "interrupted", "interrupted while waiting; the call goes on");
    }
  }

  /** The server's error code, such as {@code id_conflict}, or {@link Tallygate#UNAVAILABLE}. */
  public String code() {
    return code;
  }

  public Status.Code status() {
    return status;
  }

  /** Whether the fault lies with the service or the network rather than with the request. */
  boolean isOutage() {
    return switch (status) {
      case UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, ABORTED, INTERNAL, UNKNOWN -> true;
      default -> false;
    };
  }
}
