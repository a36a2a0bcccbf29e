package dev.tallygate.server.node;

import dev.tallygate.enforcer.Bookkeeper;
import dev.tallygate.enforcer.whatif.Simulator;
import dev.tallygate.reconciler.compare.Corrector;
import dev.tallygate.reconciler.compare.LedgerPages;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.LedgerGrpc;
import dev.tallygate.v1.WhatIfGrpc;
import java.util.Collections;

/**
 * Serves what reads the ledger topic on demand: its pages, corrections to it, and replays of it.
 */
final class LedgerPart {
  private LedgerPart() {}

  static void install(Wiring node, PolicyLog policy, Bookkeeper bookkeeper) {
    LedgerPages pages = new LedgerPages(node.kafka(), policy::current);
    Corrector corrector =
        new Corrector(
            events ->
                bookkeeper
                    .count(events)
                    .thenApply(
                        outcomes ->
                            (long) Collections.frequency(outcomes, Bookkeeper.Outcome.COUNTED)),
            policy::current,
            node.clock());
    Simulator simulator = new Simulator(node.kafka(), policy::state, node.clock());
    Workers readers = node.resources().add(new Workers("ledger", 2));
    Workers replays = node.resources().add(new Workers("simulate", 1));
    node.api()
        .rpc(
            LedgerGrpc.getReadLedgerMethod(),
            (caller, request) ->
                readers.run(
                    () ->
                        pages.read(
                            request.toBuilder()
                                .setTeam(caller.team() == null ? request.getTeam() : caller.team())
                                .build())))
        .rpc(
            LedgerGrpc.getCorrectMethod(),
            (caller, request) ->
                readers.run(() -> corrector.correct(request)).thenCompose(counted -> counted))
        .rpc(
            WhatIfGrpc.getSimulateMethod(),
            (caller, request) -> replays.run(() -> simulator.simulate(request)));
  }
}
