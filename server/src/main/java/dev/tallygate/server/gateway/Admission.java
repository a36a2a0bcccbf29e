package dev.tallygate.server.gateway;

import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.auth.Authenticator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * What every call passes on its way to a handler: authentication, the role check, and a bound on
 * the memory that calls in progress may hold.
 */
final class Admission {
  /** Roughly what a call holds beside its body: headers, context, futures. */
  private static final int CALL_OVERHEAD = 4_096;

  private final Authenticator authenticator;
  private final long budget;
  private final AtomicLong held = new AtomicLong();

  Admission(Authenticator authenticator, long budget) {
    this.authenticator = authenticator;
    this.budget = budget;
  }

  CompletableFuture<Caller> identify(ServiceRequestContext context) {
    return authenticator.authenticate(
        context.request().headers().get(HttpHeaderNames.AUTHORIZATION), context.sslSession());
  }

  CompletableFuture<Caller> admit(ServiceRequestContext context, Access access) {
    return identify(context).thenApply(access::admit);
  }

  /** Runs the call if there is room for it, and otherwise refuses at once. */
  <R> CompletableFuture<R> run(int bodyBytes, Supplier<CompletableFuture<R>> call) {
    long weight = (long) bodyBytes + CALL_OVERHEAD;
    CompletableFuture<R> reply;
    try {
      if (held.addAndGet(weight) > budget) {
        throw Refusal.unavailable(
            "this node has too many calls in progress; send the call again under the same id");
      }
      reply = call.get();
    } catch (RuntimeException e) {
      reply = CompletableFuture.failedFuture(e);
    }
    return reply.whenComplete((result, failure) -> held.addAndGet(-weight));
  }

  long heldBytes() {
    return held.get();
  }
}
