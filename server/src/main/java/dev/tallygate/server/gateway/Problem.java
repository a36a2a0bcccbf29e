package dev.tallygate.server.gateway;

import com.linecorp.armeria.common.CancellationException;
import com.linecorp.armeria.common.ContentTooLargeException;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.common.grpc.protocol.GrpcHeaderNames;
import com.linecorp.armeria.common.grpc.protocol.StatusMessageEscaper;
import com.linecorp.armeria.common.stream.ClosedStreamException;
import com.linecorp.armeria.common.util.CompositeException;
import dev.tallygate.ledger.refusal.Refusal;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.netty.handler.codec.compression.DecompressionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A failed call as each protocol reports it. */
record Problem(int httpStatus, Status.Code grpcStatus, String code, String message) {
  private static final Logger LOG = LoggerFactory.getLogger(Problem.class);
  private static final Metadata.Key<String> CODE =
      Metadata.Key.of("tallygate-code", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> RETRY_AFTER =
      Metadata.Key.of("retry-after", Metadata.ASCII_STRING_MARSHALLER);
  private static final String RETRY_SECONDS = "1";

  /** Trailers that are too long make gRPC clients drop the whole status. */
  private static final int GRPC_MESSAGE_LENGTH = 2_000;

  static final Problem TOO_LARGE =
      new Problem(
          413,
          Status.Code.RESOURCE_EXHAUSTED,
          "too_large",
          "the body is over " + (Gateway.MAX_BODY >> 20) + " MiB; send it in parts");

  static Problem of(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof Refusal refusal) {
        return of(refusal);
      }
      if (cause instanceof CompositeException several) {
        return of(several.getExceptions().get(0));
      }
      if (cause instanceof ContentTooLargeException) {
        return TOO_LARGE;
      }
      if (cause instanceof DecompressionException) {
        return of(
            Refusal.invalid("invalid_body", "the body is not compressed as Content-Encoding says"));
      }
      if (cause instanceof TimeoutException
          || cause instanceof RejectedExecutionException
          || cause instanceof ClosedStreamException
          || cause instanceof CancellationException) {
        return of(
            Refusal.unavailable(
                "the call did not finish in time; send it again under the same id"));
      }
    }
    // The cause may hold SQL, addresses or other teams' data: it goes to the log alone.
    LOG.error("A call failed unexpectedly", failure);
    return new Problem(
        500,
        Status.Code.INTERNAL,
        "internal",
        "an internal error; the server's log has the details");
  }

  private static Problem of(Refusal refusal) {
    return new Problem(
        refusal.kind().httpStatus(),
        Status.fromCodeValue(refusal.kind().grpcStatus()).getCode(),
        refusal.code(),
        refusal.getMessage());
  }

  HttpReply toReply() {
    HttpReply reply = HttpReply.error(httpStatus, code, message);
    return switch (httpStatus) {
      case 401 -> reply.withHeader("WWW-Authenticate", "Bearer");
      case 503 -> reply.withHeader("Retry-After", RETRY_SECONDS);
      default -> reply;
    };
  }

  /** For a gRPC call that is refused before it has started. */
  HttpResponse toGrpcResponse() {
    return HttpResponse.of(
        ResponseHeaders.builder(200)
            .endOfStream(true)
            .add("content-type", "application/grpc")
            .addInt(GrpcHeaderNames.GRPC_STATUS, grpcStatus.value())
            .add(GrpcHeaderNames.GRPC_MESSAGE, StatusMessageEscaper.escape(message))
            .add(CODE.name(), code)
            .build());
  }

  void close(ServerCall<?, ?> call) {
    Metadata trailers = new Metadata();
    trailers.put(CODE, code);
    if (grpcStatus == Status.Code.UNAVAILABLE) {
      trailers.put(RETRY_AFTER, RETRY_SECONDS);
    }
    String description =
        message.length() > GRPC_MESSAGE_LENGTH
            ? message.substring(0, GRPC_MESSAGE_LENGTH) + "..."
            : message;
    call.close(grpcStatus.toStatus().withDescription(description), trailers);
  }
}
