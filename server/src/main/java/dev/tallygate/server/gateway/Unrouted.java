package dev.tallygate.server.gateway;

import static java.util.Objects.requireNonNullElse;

import com.linecorp.armeria.common.AggregatedHttpResponse;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.RequestHeaders;
import com.linecorp.armeria.server.HttpResponseException;
import com.linecorp.armeria.server.HttpStatusException;
import com.linecorp.armeria.server.ServerErrorHandler;
import com.linecorp.armeria.server.ServiceConfig;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Gives the API's shape of error to calls that never reach a handler. */
final class Unrouted implements ServerErrorHandler {
  @Override
  public @Nullable HttpResponse onServiceException(
      ServiceRequestContext context, Throwable failure) {
    boolean hasStatus =
        failure instanceof HttpStatusException || failure instanceof HttpResponseException;
    return hasStatus ? null : Problem.of(failure).toReply().toResponse();
  }

  @Override
  public @Nullable AggregatedHttpResponse renderStatus(
      @Nullable ServiceRequestContext context,
      ServiceConfig config,
      @Nullable RequestHeaders request,
      HttpStatus status,
      @Nullable String description,
      @Nullable Throwable cause) {
    if (!status.isError()) {
      return null;
    }
    if (status.equals(HttpStatus.REQUEST_ENTITY_TOO_LARGE)) {
      return Problem.TOO_LARGE.toReply().toAggregated();
    }
    String call =
        request == null
            ? ""
            : request.method()
                + " "
                + Refusal.quote(request.path().replaceFirst("\\?.*", ""))
                + ": ";
    String code = status.reasonPhrase().toLowerCase(Locale.ROOT).replace(' ', '_');
    return HttpReply.error(
            status.code(), code, call + requireNonNullElse(description, status.reasonPhrase()))
        .toAggregated();
  }
}
