package dev.tallygate.enforcer.route;

import dev.tallygate.internal.PeerRequest;
import dev.tallygate.internal.PeerResponse;
import java.util.concurrent.CompletableFuture;

/** The way to other nodes. */
@FunctionalInterface
public interface Peers {
  /** Must not block, and must end within a few seconds whatever the other node does. */
  CompletableFuture<PeerResponse> ask(String address, PeerRequest request);
}
