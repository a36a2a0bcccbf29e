package dev.tallygate.server.node;

import dev.tallygate.enforcer.envoy.RateLimits;
import dev.tallygate.enforcer.quota.QuotaService;
import dev.tallygate.envoy.RateLimitServiceGrpc;

/** Serves Envoy's rate limit protocol. */
final class EnvoyPart {
  private EnvoyPart() {}

  static void install(Wiring node, QuotaService quota) {
    node.api()
        .rpcAcrossTeams(
            RateLimitServiceGrpc.getShouldRateLimitMethod(),
            new RateLimits(quota, node.clock())::shouldRateLimit);
  }
}
