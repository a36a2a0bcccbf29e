package dev.tallygate.enforcer.quota;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.decision.Admissions;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.ReservationSettings;
import dev.tallygate.ledger.provider.ProviderResponses;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.ledger.provider.TokenEstimates;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.v1.ExtendRequest;
import dev.tallygate.v1.Llm;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.SettleRequest;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Reads the quota API's requests as the rules take them. */
final class Requests {
  static final long MAX_TTL_SECONDS = Duration.ofDays(31).toSeconds();

  private Requests() {}

  /** The call's event, checked and priced. */
  static Event event(
      QuotaRequest request, EventDraft draft, Origin origin, Policy policy, long now) {
    return EventRules.accept(
        draft,
        new Provenance(origin, 0, false, false, request.getAddress(), request.getUserAgent(), null),
        policy,
        now);
  }

  static EventDraft draft(QuotaRequest request) {
    Map<String, String> quantities =
        TokenEstimates.withText(
            request.getQuantitiesMap(),
            request.hasLlm(),
            request.getText(),
            request.getDimensionsMap().get("model"),
            request.getExact());
    return new EventDraft(
        request.getTeam(),
        request.getSource(),
        request.getId(),
        request.getUser(),
        null,
        quantities,
        usage(request.hasLlm(), request.getLlm()),
        request.getDimensionsMap(),
        request.getMetadataMap(),
        Map.of());
  }

  static EventDraft draft(ExtendRequest request) {
    return new EventDraft(
        request.getTeam(),
        request.getSource(),
        request.getId(),
        null,
        null,
        request.getQuantitiesMap(),
        usage(request.hasLlm(), request.getLlm()),
        Map.of(),
        Map.of(),
        Map.of());
  }

  static EventDraft draft(SettleRequest request) {
    return new EventDraft(
        request.getTeam(),
        request.getSource(),
        request.getId(),
        null,
        null,
        request.getQuantitiesMap(),
        usage(request.hasLlm(), request.getLlm()),
        request.getDimensionsMap(),
        request.getMetadataMap(),
        Map.of());
  }

  static Admissions.Terms terms(
      QuotaRequest request, EventDraft draft, Event event, Policy policy) {
    ReservationSettings settings = policy.settings().reservations();
    Map<String, Amount> given = EventRules.given(draft, policy.metrics(), false);
    Map<String, Amount> hold = event.quantities();
    if (!request.getText().isEmpty()) {
      Map<String, Amount> padded = new HashMap<>(given);
      padded.computeIfPresent(
          Metric.TOKENS_INPUT,
          (metric, tokens) ->
              tokens.plus(tokens.times(settings.estimateMargin())).round(0, RoundingMode.CEILING));
      hold = EventRules.price(event.with(padded), Map.of(), policy).quantities();
    }
    Map<String, Amount> rates = new HashMap<>();
    request
        .getExpectedRateMap()
        .forEach(
            (metric, rate) ->
                rates.put(
                    policy.metrics().require("expectedRate", metric).name(),
                    amount("expectedRate." + metric, rate)));
    long ttl = ttl(request.getTtlSeconds());
    return new Admissions.Terms(given, hold, rates, ttl == 0 ? settings.defaultTtl() : ttl);
  }

  static Provenance.Outcome outcome(SettleRequest request) {
    return new Provenance.Outcome(
        !request.hasSuccess() || request.getSuccess(),
        request.getUsefulOutput().isEmpty()
            ? null
            : amount("usefulOutput", request.getUsefulOutput()));
  }

  /** In milliseconds; 0 if not given. */
  static long ttl(long seconds) {
    if (seconds < 0 || seconds > MAX_TTL_SECONDS) {
      throw Refusal.invalid(
          "invalid_field", "ttlSeconds: " + seconds + " is not between 1 and " + MAX_TTL_SECONDS);
    }
    return seconds * 1000;
  }

  private static Amount amount(String field, String text) {
    Amount amount;
    try {
      amount = Amount.parse(text);
    } catch (NumberFormatException e) {
      throw Refusal.invalid("invalid_field", field + ": " + e.getMessage());
    }
    if (amount.signum() < 0) {
      throw Refusal.invalid("invalid_field", field + ": " + amount + " is negative");
    }
    return amount;
  }

  private static ProviderUsage usage(boolean given, Llm llm) {
    return given
        ? ProviderResponses.read(llm.getProvider(), llm.getResponse())
        : ProviderUsage.NONE;
  }
}
