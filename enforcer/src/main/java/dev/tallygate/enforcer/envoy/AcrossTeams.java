package dev.tallygate.enforcer.envoy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.tallygate.enforcer.quota.QuotaService;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.ReleaseRequest;
import dev.tallygate.v1.SettleRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All or nothing for teams that no one partition decides: room is held in all, then charged. */
record AcrossTeams(QuotaService quota, Caller caller) {
  /** How long room stays held if this node dies between the two steps. */
  private static final long HOLD_SECONDS = 30;

  /** As {@link QuotaService#consumeAll}. */
  CompletableFuture<List<Decision>> consumeAll(
      List<QuotaRequest> asks, List<QuotaRequest> happened) {
    return each(
            happened,
            call ->
                quota.consumeAll(caller, List.of(), List.of(call)).thenApply(made -> made.get(0)))
        .thenCompose(
            counted ->
                decide(asks)
                    .thenApply(made -> Stream.concat(made.stream(), counted.stream()).toList()));
  }

  private CompletableFuture<List<Decision>> decide(List<QuotaRequest> asks) {
    List<CompletableFuture<Decision>> holds =
        asks.stream().map(ask -> completedFuture(ask).thenCompose(this::hold)).toList();
    return each(
            holds,
            hold -> hold.handle((decision, failure) -> failure == null && decision.getAllowed()))
        .thenCompose(
            held ->
                each(
                    IntStream.range(0, asks.size()).boxed().toList(),
                    i -> {
                      if (!held.get(i) || onlyChecks(asks.get(i))) {
                        return holds.get(i);
                      }
                      return held.contains(false) ? release(asks.get(i)) : settle(asks.get(i));
                    }));
  }

  private CompletableFuture<Decision> hold(QuotaRequest ask) {
    return onlyChecks(ask)
        ? quota.consumeAll(caller, List.of(ask), List.of()).thenApply(made -> made.get(0))
        : quota.reserve(caller, ask.toBuilder().setTtlSeconds(HOLD_SECONDS).build());
  }

  private CompletableFuture<Decision> release(QuotaRequest ask) {
    return quota.release(
        caller,
        ReleaseRequest.newBuilder()
            .setTeam(ask.getTeam())
            .setSource(ask.getSource())
            .setId(ask.getId())
            .build());
  }

  private CompletableFuture<Decision> settle(QuotaRequest ask) {
    return quota.settle(
        caller,
        SettleRequest.newBuilder()
            .setTeam(ask.getTeam())
            .setSource(ask.getSource())
            .setId(ask.getId())
            .putAllQuantities(ask.getQuantitiesMap())
            .build());
  }

  private static boolean onlyChecks(QuotaRequest ask) {
    return ask.getQuantitiesMap().containsValue("0");
  }

  private static <T, R> CompletableFuture<List<R>> each(
      List<T> items, Function<T, CompletableFuture<R>> work) {
    List<CompletableFuture<R>> results =
        items.stream().map(item -> completedFuture(item).thenCompose(work)).toList();
    return CompletableFuture.allOf(results.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> results.stream().map(CompletableFuture::join).toList());
  }
}
