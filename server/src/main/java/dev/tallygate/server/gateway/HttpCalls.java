package dev.tallygate.server.gateway;

import com.linecorp.armeria.common.ExchangeType;
import com.linecorp.armeria.common.HttpRequest;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.server.HttpService;
import com.linecorp.armeria.server.RoutingContext;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.tallygate.ledger.access.Caller;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.CompletableFuture;

/** Serves one HTTP route. The body is not read until the caller is known. */
final class HttpCalls implements HttpService {
  private final Api.Endpoint endpoint;
  private final Admission admission;
  private final CallMetrics metrics;

  HttpCalls(Api.Endpoint endpoint, Admission admission, MeterRegistry registry) {
    this.endpoint = endpoint;
    this.admission = admission;
    this.metrics = new CallMetrics(registry, endpoint.method() + " " + endpoint.path());
  }

  @Override
  public HttpResponse serve(ServiceRequestContext context, HttpRequest request) {
    long start = System.nanoTime();
    return HttpResponse.of(
        admission
            .admit(context, endpoint.access())
            .thenCompose(
                caller ->
                    request
                        .aggregate(context.eventLoop())
                        .thenCompose(whole -> answer(caller, context, whole.content().array())))
            .exceptionally(failure -> Problem.of(failure).toReply())
            .thenApply(
                reply -> {
                  metrics.record(reply.status(), start);
                  return reply.toResponse();
                }));
  }

  private CompletableFuture<HttpReply> answer(
      Caller caller, ServiceRequestContext context, byte[] body) {
    // The timeout is for slow senders. A recount may rightly take far longer.
    context.clearRequestTimeout();
    return admission.run(
        body.length, () -> endpoint.handler().handle(caller, new HttpCall(context, body)));
  }

  @Override
  public ExchangeType exchangeType(RoutingContext routing) {
    return ExchangeType.REQUEST_STREAMING;
  }
}
