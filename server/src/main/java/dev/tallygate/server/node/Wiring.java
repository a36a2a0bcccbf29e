package dev.tallygate.server.node;

import dev.tallygate.server.auth.Authenticator;
import dev.tallygate.server.embedded.Infrastructure;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.Readiness;
import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.KafkaCluster;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Clock;
import java.util.List;

/**
 * What the parts of a node are built from, and what they add to.
 *
 * @param advertised the host and port at which other nodes reach this one
 * @param onceListening run when the port is open
 * @param resources closed in reverse order when the node stops, so those added before the port
 *     opens outlast it, and those added {@code onceListening} end while it is still open
 */
record Wiring(
    NodeOptions options,
    DataDirectory data,
    Infrastructure infrastructure,
    KafkaCluster kafka,
    String advertised,
    Peers peers,
    Clock clock,
    Api api,
    Authenticator authenticator,
    Readiness readiness,
    PrometheusMeterRegistry metrics,
    List<Runnable> onceListening,
    Resources resources) {

  boolean has(NodeRole role) {
    return options.roles.contains(role);
  }
}
