package dev.tallygate.ledger.event;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.Settings;
import dev.tallygate.ledger.price.PriceBook;
import dev.tallygate.ledger.refusal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Turns a draft into an event: the same checks, derivation and pricing on every route. */
public final class EventRules {
  private static final long FNV_OFFSET = 0xcbf29ce484222325L;
  private static final long FNV_PRIME = 0x100000001b3L;

  private EventRules() {}

  /**
   * Checks and prices usage that must name something to count.
   *
   * @param arrival when it arrived, which is also its time unless it has one
   * @throws Refusal naming the field and the cause
   */
  public static Event accept(EventDraft draft, Provenance provenance, Policy policy, long arrival) {
    Event event = acceptEvenIfEmpty(draft, provenance, policy, arrival);
    if (event.quantities().isEmpty() && event.readings().isEmpty()) {
      throw Refusal.invalid("missing_field", "quantities: is required, such as {\"requests\": 1}");
    }
    return event;
  }

  /** As {@link #accept}, for questions and settlements, which may name no quantity. */
  public static Event acceptEvenIfEmpty(
      EventDraft draft, Provenance provenance, Policy policy, long arrival) {
    Identity identity = identity(draft.team(), draft.source(), draft.id());
    String user =
        draft.user() == null || draft.user().isEmpty()
            ? null
            : Fields.optional("user", draft.user(), Fields.MAX_NAME);
    Fields.optional("address", provenance.address(), Fields.MAX_NAME);
    Fields.optional("userAgent", provenance.userAgent(), Fields.MAX_VALUE);
    long time = time(draft.time() == null ? arrival : draft.time(), policy.settings(), arrival);
    Map<String, String> dimensions =
        Fields.map(
            "dimensions", overlay(draft.llm().dimensions(), draft.dimensions()), Fields.MAX_VALUE);
    Map<String, String> readings = Fields.map("readings", draft.readings(), Fields.MAX_VALUE);
    Map<String, Amount> quantities =
        given(draft, policy.metrics(), provenance.origin() == Origin.CORRECTION);
    long fingerprint = fingerprint(quantities) + 31 * fingerprint(readings);
    Event unpriced =
        new Event(
            identity,
            user,
            time,
            quantities,
            dimensions,
            Fields.metadata(draft.metadata()),
            readings,
            fingerprint,
            provenance);
    return price(unpriced, draft.llm().details(), policy);
  }

  public static Identity identity(String team, String source, String id) {
    return new Identity(
        Fields.required("team", team),
        Fields.optional("source", source, Fields.MAX_VALUE),
        Fields.required("id", id));
  }

  /** The draft's quantities as they were given, before anything is derived or priced. */
  public static Map<String, Amount> given(EventDraft draft, Metrics metrics, boolean signed) {
    Fields.requireFew("quantities", draft.quantities());
    Map<String, Amount> given = new HashMap<>(draft.llm().quantities());
    for (Map.Entry<String, String> entry : draft.quantities().entrySet()) {
      Metric metric = metrics.require("quantities", entry.getKey());
      Amount amount;
      try {
        amount = Amount.parse(entry.getValue());
      } catch (NumberFormatException e) {
        throw Refusal.invalid(
            "invalid_quantity", "quantities." + metric.name() + ": " + e.getMessage());
      }
      if (amount.signum() < 0 && !signed && metric.kind() != Metric.Kind.LEVEL) {
        throw Refusal.invalid(
            "invalid_quantity",
            "quantities."
                + metric.name()
                + ": "
                + amount
                + " is negative, which only a change to a level may be");
      }
      given.put(metric.name(), amount);
    }
    return given;
  }

  /** Adds the derived metrics and the cost to an event that has only its given quantities. */
  public static Event price(Event event, Map<String, Amount> details, Policy policy) {
    Map<String, Amount> quantities = new HashMap<>(event.quantities());
    policy.metrics().derive(quantities);
    boolean unpriced = false;
    if (!quantities.containsKey(Metric.COST)) {
      PriceBook.Quote quote = quote(quantities, details, event, policy);
      unpriced = quote.unpriced();
      if (quote.cost() != null) {
        if (quote.cost().exceeds(Amount.MAX_INPUT)) {
          throw Refusal.invalid("invalid_quantity", "quantities: their cost is beyond 10^24");
        }
        // Sums that include the cost must be taken again.
        quantities = new HashMap<>(event.quantities());
        quantities.put(Metric.COST, quote.cost());
        policy.metrics().derive(quantities);
      }
    }
    Origin origin = event.provenance().origin();
    // A settlement is the only record of work that is already done, so it is always counted.
    if (unpriced
        && policy.settings().refuseUnpriced()
        && origin != Origin.SETTLEMENT
        && origin != Origin.EXPIRY) {
      throw Refusal.invalid(
          "unpriced_model",
          "dimensions.model: "
              + Refusal.quote(event.dimensions().getOrDefault("model", ""))
              + " has no price; add one under prices in the policy");
    }
    return new Event(
        event.identity(),
        event.user(),
        event.time(),
        quantities,
        event.dimensions(),
        event.metadata(),
        event.readings(),
        event.fingerprint(),
        event.provenance().priced(policy.version(), unpriced));
  }

  /** {@code over} on top of {@code under}. */
  public static Map<String, String> overlay(Map<String, String> under, Map<String, String> over) {
    if (under.isEmpty() || over.isEmpty()) {
      return under.isEmpty() ? over : under;
    }
    Map<String, String> both = new HashMap<>(under);
    both.putAll(over);
    return both;
  }

  private static PriceBook.Quote quote(
      Map<String, Amount> quantities, Map<String, Amount> details, Event event, Policy policy) {
    try {
      return policy.prices().quote(quantities, details, event.dimensions(), event.time());
    } catch (ArithmeticException e) {
      throw Refusal.invalid(
          "invalid_quantity", "quantities: too large to price: " + e.getMessage());
    }
  }

  private static long time(long time, Settings settings, long arrival) {
    if (time > arrival + settings.maxTimeAhead()) {
      throw Refusal.invalid(
          "future_time",
          "time: "
              + Instant.ofEpochMilli(time)
              + " is more than "
              + Duration.ofMillis(settings.maxTimeAhead()).toMinutes()
              + " minutes ahead");
    }
    if (time < 0) {
      throw Refusal.invalid(
          "invalid_field", "time: " + Instant.ofEpochMilli(time) + " is before 1970");
    }
    if (time < arrival - settings.retention()) {
      throw Refusal.invalid(
          "too_old",
          "time: " + Instant.ofEpochMilli(time) + " is older than the policy's retention");
    }
    return time;
  }

  /** Does not depend on order or on zeros. It is stored, so it must never change. */
  private static long fingerprint(Map<String, ?> values) {
    long sum = 0;
    for (Map.Entry<String, ?> entry : values.entrySet()) {
      if (!Amount.ZERO.equals(entry.getValue())) {
        long hash =
            fnv(fnv(FNV_OFFSET, entry.getKey()) * FNV_PRIME, String.valueOf(entry.getValue()));
        // Without mixing, opposite changes to two last digits could cancel in the sum.
        hash = (hash ^ (hash >>> 32)) * 0x9e3779b97f4a7c15L;
        sum += hash ^ (hash >>> 29);
      }
    }
    return sum;
  }

  private static long fnv(long seed, String text) {
    long hash = seed;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * FNV_PRIME;
    }
    return hash;
  }
}
