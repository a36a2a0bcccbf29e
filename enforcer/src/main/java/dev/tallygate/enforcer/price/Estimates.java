package dev.tallygate.enforcer.price;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.provider.ProviderResponses;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.ledger.provider.TokenEstimates;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.EstimateRequest;
import dev.tallygate.v1.EstimateResponse;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;

/** Says what some usage would count and cost, by the rules that would bill it. */
public final class Estimates {
  private static final long LAST_SECOND = Instant.parse("9999-12-31T23:59:59Z").getEpochSecond();

  private Estimates() {}

  /** Takes a while when the request asks for a real tokenizer. */
  public static EstimateResponse of(EstimateRequest request, Policy policy, long now) {
    ProviderUsage llm =
        request.hasLlm()
            ? ProviderResponses.read(request.getLlm().getProvider(), request.getLlm().getResponse())
            : ProviderUsage.NONE;
    if (request.getQuantitiesCount() == 0 && !request.hasLlm() && request.getText().isEmpty()) {
      throw Refusal.invalid(
          "missing_field", "quantities: is required, unless llm or text is given");
    }
    Map<String, String> quantities =
        TokenEstimates.withText(
            request.getQuantitiesMap(),
            request.hasLlm(),
            request.getText(),
            request.getDimensionsMap().get("model"),
            request.getExact());
    // Taken as arriving at its own time, since any time may be asked about.
    Event event =
        EventRules.acceptEvenIfEmpty(
            new EventDraft(
                "estimate",
                "",
                "estimate",
                null,
                null,
                quantities,
                llm,
                request.getDimensionsMap(),
                Map.of(),
                Map.of()),
            Provenance.of(Origin.EVENT),
            policy,
            request.hasTime() ? time(request) : now);
    EstimateResponse.Builder response =
        EstimateResponse.newBuilder()
            .setCost(event.quantity(Metric.COST).toString())
            .setUnpriced(event.provenance().unpriced());
    new TreeMap<>(event.quantities())
        .forEach((metric, amount) -> response.putQuantities(metric, amount.toString()));
    return response.removeQuantities(Metric.COST).build();
  }

  private static long time(EstimateRequest request) {
    long seconds = request.getTime().getSeconds();
    if (seconds < 0 || seconds > LAST_SECOND) {
      throw Refusal.invalid("invalid_field", "time: must lie between the years 1970 and 9999");
    }
    return ProtoTimes.millis(request.getTime());
  }
}
