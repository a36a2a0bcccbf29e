package dev.tallygate.enforcer.envoy;

import dev.tallygate.enforcer.quota.QuotaService;
import dev.tallygate.envoy.RateLimitRequest;
import dev.tallygate.envoy.RateLimitResponse;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaRequest;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Answers Envoy's ShouldRateLimit. */
public final class RateLimits {
  private final QuotaService quota;
  private final Clock clock;

  public RateLimits(QuotaService quota, Clock clock) {
    this.quota = quota;
    this.clock = clock;
  }

  public CompletableFuture<RateLimitResponse> shouldRateLimit(
      Caller caller, RateLimitRequest request) {
    List<Hit> hits =
        Hit.of(request, caller.team()).stream()
            .sorted(Comparator.comparing(Hit::happened))
            .toList();
    List<QuotaRequest> calls = hits.stream().map(hit -> hit.call(request.getDomain())).toList();
    calls.forEach(call -> caller.requireTeam(call.getTeam()));
    int asked = (int) hits.stream().filter(hit -> !hit.happened()).count();
    List<QuotaRequest> asks = calls.subList(0, asked);
    List<QuotaRequest> happened = calls.subList(asked, calls.size());
    boolean oneTeam = calls.stream().map(QuotaRequest::getTeam).distinct().count() == 1;
    return (oneTeam
            ? quota.consumeAll(caller, asks, happened)
            : new AcrossTeams(quota, caller).consumeAll(asks, happened))
        .thenApply(
            made -> {
              Decision[] decisions = new Decision[request.getDescriptorsCount()];
              for (int i = 0; i < hits.size(); i++) {
                for (int descriptor : hits.get(i).descriptors()) {
                  decisions[descriptor] = made.get(i);
                }
              }
              return Statuses.of(request, List.of(decisions), clock.millis());
            });
  }
}
