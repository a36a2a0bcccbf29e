package dev.tallygate.server.node;

import dev.tallygate.enforcer.price.PriceService;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.PricesGrpc;
import dev.tallygate.v1.QuotaGrpc;

/** Serves price lists and estimates, which need only the policy. */
final class PricesPart {
  private PricesPart() {}

  static void install(Wiring node, PolicyLog policy) {
    PriceService prices = node.resources().add(new PriceService(policy, node.clock()));
    node.api()
        .rpc(PricesGrpc.getImportPricesMethod(), prices::importPrices)
        .rpc(PricesGrpc.getRemovePricesMethod(), prices::removePrices)
        // A price may be for one team's dimensions, so a key that is bound to a team lists none.
        .rpc(PricesGrpc.getListPricesMethod(), (caller, request) -> prices.listPrices(request))
        .rpcAcrossTeams(
            QuotaGrpc.getEstimateMethod(), (caller, request) -> prices.estimate(request));
  }
}
