package dev.tallygate.server.node;

import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.gateway.HttpReply;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Serves {@code /metrics} to Prometheus. */
final class MetricsPart {
  private MetricsPart() {}

  static void install(Wiring node) {
    KafkaWatch.install(node);
    new JvmMemoryMetrics().bindTo(node.metrics());
    new ProcessorMetrics().bindTo(node.metrics());
    Gauge.builder("tallygate.ready", () -> node.readiness().awaited().isEmpty() ? 1 : 0)
        .description("1 while the node can answer calls")
        .register(node.metrics());
    node.api()
        .http(
            "GET",
            "/metrics",
            Set.of(Role.ANALYST),
            (caller, call) -> {
              if (caller.team() != null) {
                throw Refusal.forbidden(
                    "metrics concern all teams, and the key is bound to "
                        + Refusal.quote(caller.team()));
              }
              return CompletableFuture.supplyAsync(
                  () ->
                      HttpReply.text(
                          200,
                          "text/plain; version=0.0.4; charset=utf-8",
                          node.metrics().scrape()));
            });
  }
}
