package dev.tallygate.reconciler.compare;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.CorrectRequest;
import dev.tallygate.v1.CorrectResponse;
import dev.tallygate.v1.UsageEvent;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Answers {@code Ledger.Correct}. */
public final class Corrector {
  public static final int MAX_BATCH = 1000;

  private final Function<List<Event>, CompletableFuture<Long>> count;
  private final Supplier<Policy> policies;
  private final Clock clock;

  /** {@code count} counts events and says how many of them were new. */
  public Corrector(
      Function<List<Event>, CompletableFuture<Long>> count,
      Supplier<Policy> policies,
      Clock clock) {
    this.count = count;
    this.policies = policies;
    this.clock = clock;
  }

  public CompletableFuture<CorrectResponse> correct(CorrectRequest request) {
    if (request.getEventsCount() > MAX_BATCH) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_large",
          "events: a batch holds at most " + MAX_BATCH + " corrections; send smaller ones");
    }
    Policy policy = policies.get();
    List<Event> events = new ArrayList<>();
    for (UsageEvent sent : request.getEventsList()) {
      try {
        events.add(
            EventRules.accept(
                draft(sent), Provenance.of(Origin.CORRECTION), policy, clock.millis()));
      } catch (Refusal refusal) {
        throw new Refusal(
            refusal.kind(),
            refusal.code(),
            "events[" + events.size() + "]: " + refusal.getMessage());
      }
    }
    return count
        .apply(events)
        .thenApply(
            counted ->
                CorrectResponse.newBuilder()
                    .setCounted(counted.intValue())
                    .setDuplicate(events.size() - counted.intValue())
                    .build());
  }

  private static EventDraft draft(UsageEvent sent) {
    if (sent.hasLlm()) {
      throw Refusal.invalid("invalid_field", "llm: a correction gives its quantities itself");
    }
    if (!sent.hasTime()) {
      throw Refusal.invalid(
          "missing_field", "time: is required, to name the period that is corrected");
    }
    return new EventDraft(
        sent.getTeam(),
        sent.getSource(),
        sent.getId(),
        sent.getUser(),
        ProtoTimes.millis(sent.getTime()),
        sent.getQuantitiesMap(),
        ProviderUsage.NONE,
        sent.getDimensionsMap(),
        sent.getMetadataMap(),
        Map.of());
  }
}
