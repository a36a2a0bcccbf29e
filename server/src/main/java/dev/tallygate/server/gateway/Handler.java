package dev.tallygate.server.gateway;

import dev.tallygate.ledger.access.Caller;
import java.util.concurrent.CompletableFuture;

/**
 * Answers one kind of call. It runs on an event loop, so it must not block, and it turns a call
 * down by throwing or failing with a {@code Refusal}.
 */
@FunctionalInterface
public interface Handler<Q, R> {
  CompletableFuture<R> handle(Caller caller, Q request);
}
