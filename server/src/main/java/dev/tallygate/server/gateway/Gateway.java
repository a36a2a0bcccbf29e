package dev.tallygate.server.gateway;

import com.linecorp.armeria.common.HttpMethod;
import com.linecorp.armeria.common.RequestId;
import com.linecorp.armeria.server.Server;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.encoding.DecodingService;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.auth.Authenticator;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.netty.handler.flush.FlushConsolidationHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** The one port on which a node speaks HTTP and gRPC. */
public final class Gateway implements AutoCloseable {
  static final int MAX_BODY = 32 << 20;

  private static final int MAX_CONNECTIONS = 20_000;
  private static final int MAX_CALLS_PER_CONNECTION = 4_096;
  private static final int FLUSHES_IN_A_WRITE = 64;
  private static final Duration DRAIN = Duration.ofSeconds(5);

  private final Server server;

  private Gateway(Server server) {
    this.server = server;
  }

  /** Starts answering. {@code listen} sets the address, and TLS if any. */
  public static Gateway start(
      Api api,
      Authenticator authenticator,
      Readiness readiness,
      MeterRegistry registry,
      Consumer<ServerBuilder> listen)
      throws IOException {
    Admission admission =
        new Admission(
            authenticator, Math.max(2L * MAX_BODY, Runtime.getRuntime().maxMemory() / 16));
    Gauge.builder("tallygate.calls.held", admission::heldBytes)
        .baseUnit("bytes")
        .description("Memory held by calls in progress")
        .register(registry);
    ServerBuilder server =
        Server.builder()
            .workerGroup(Math.max(1, Runtime.getRuntime().availableProcessors() / 2))
            .maxRequestLength(MAX_BODY)
            .maxNumConnections(MAX_CONNECTIONS)
            .http2MaxStreamsPerConnection(MAX_CALLS_PER_CONNECTION)
            .requestTimeout(Duration.ofSeconds(60))
            .idleTimeout(Duration.ofMinutes(5))
            .gracefulShutdownTimeout(Duration.ofMillis(100), DRAIN)
            .meterRegistry(new CompositeMeterRegistry())
            .requestIdGenerator(routing -> RequestId.of(ThreadLocalRandom.current().nextLong()))
            // Answers come in bursts from other threads, and a burst should leave in one write.
            .childChannelPipelineCustomizer(
                pipeline ->
                    pipeline.addFirst(new FlushConsolidationHandler(FLUSHES_IN_A_WRITE, true)))
            // Each call's failure is answered or logged where it happens. What is left is callers
            // that hung up.
            .unloggedExceptionsReportIntervalMillis(0)
            .disableServerHeader()
            .errorHandler(new Unrouted())
            .service(
                "/healthz",
                (context, request) -> HttpReply.text(200, "text/plain", "ok\n").toResponse())
            .service("/readyz", (context, request) -> ready(readiness).toResponse());
    GrpcServices.mount(server, api, admission, readiness, registry);
    for (Api.Endpoint endpoint : api.endpoints()) {
      server
          .route()
          .methods(HttpMethod.valueOf(endpoint.method()))
          .path(endpoint.path())
          .build(
              new HttpCalls(endpoint, admission, registry)
                  .decorate(DecodingService.newDecorator()));
    }
    api.mountPublicPages(server);
    listen.accept(server);
    Server built = server.build();
    try {
      built.start().join();
    } catch (CompletionException e) {
      throw new IOException(
          "cannot listen (" + e.getCause() + "); choose another port with --port", e);
    }
    return new Gateway(built);
  }

  private static HttpReply ready(Readiness readiness) {
    List<String> awaited = readiness.awaited();
    return awaited.isEmpty()
        ? HttpReply.text(200, "text/plain", "ready\n")
        : Problem.of(Refusal.unavailable("waiting for " + String.join(", ", awaited))).toReply();
  }

  /** Stops taking calls, and lets those in progress finish. */
  @Override
  public void close() {
    server.stop().join();
  }
}
