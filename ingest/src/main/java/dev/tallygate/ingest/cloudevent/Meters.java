package dev.tallygate.ingest.cloudevent;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.ingest.json.Json;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Meter;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Applies every meter of a CloudEvent's type, making one event of them all. */
public final class Meters {
  private static final Pattern STEP =
      Pattern.compile("\\.([^.\\[\\]]+)|\\[[\"']([^\"']*)[\"']]|\\[(\\d{1,9})]");

  private Meters() {}

  /**
   * A meter whose value the event lacks is passed over, as long as another has one.
   *
   * @throws Refusal if no meter yields anything, or a value is malformed
   */
  public static EventDraft draft(CloudEvent event, Collection<Meter> all) {
    String team = Fields.required("subject", event.subject());
    Map<String, String> quantities = new HashMap<>();
    Map<String, String> readings = new HashMap<>();
    Map<String, String> dimensions = new HashMap<>();
    List<Meter> meters = ofType(event.type(), all);
    for (Meter meter : meters) {
      String value = value(meter, event.data());
      if (value != null) {
        (meter.aggregation().addsUp() ? quantities : readings).put(meter.slug(), value);
        group(meter, event.data(), dimensions);
      }
    }
    if (quantities.isEmpty() && readings.isEmpty()) {
      Meter first = meters.get(0);
      throw Refusal.invalid(
          "missing_field",
          "data: has nothing at "
              + first.valueProperty()
              + ", which meter "
              + first.slug()
              + " reads");
    }
    return new EventDraft(
        team,
        event.source(),
        event.id(),
        dimensions.get(Event.USER),
        event.time(),
        quantities,
        ProviderUsage.NONE,
        dimensions,
        Map.of(),
        readings);
  }

  private static List<Meter> ofType(String type, Collection<Meter> all) {
    List<Meter> meters = all.stream().filter(meter -> meter.eventType().equals(type)).toList();
    if (meters.isEmpty()) {
      String nearest =
          Spelling.nearest(type, all.stream().map(Meter::eventType).toList())
              .map(other -> "; the nearest is " + Refusal.quote(other))
              .orElse("");
      throw Refusal.invalid(
          "no_meter",
          "type: no meter takes "
              + Refusal.quote(type)
              + nearest
              + ". Declare one under meters in the policy");
    }
    return meters;
  }

  private static @Nullable String value(Meter meter, JsonNode data) {
    String path = meter.valueProperty();
    if (meter.aggregation() == Meter.Aggregation.COUNT || path == null) {
      return "1";
    }
    String text = text(data, path);
    if (text == null || meter.aggregation() == Meter.Aggregation.UNIQUE_COUNT) {
      return text;
    }
    try {
      return Amount.parse(text).toString();
    } catch (NumberFormatException e) {
      throw Refusal.invalid(
          "invalid_quantity",
          "data at " + path + ", for meter " + meter.slug() + ": " + e.getMessage());
    }
  }

  private static void group(Meter meter, JsonNode data, Map<String, String> dimensions) {
    meter
        .groupBy()
        .forEach(
            (name, path) -> {
              String value = text(data, path);
              String other = value == null ? null : dimensions.put(name, value);
              if (other != null && !other.equals(value)) {
                throw Refusal.invalid(
                    "invalid_field",
                    "groupBy "
                        + Refusal.quote(name)
                        + ": meter "
                        + meter.slug()
                        + " and another of its type read different values under this name; rename one");
              }
            });
  }

  private static @Nullable String text(JsonNode data, String path) {
    JsonNode node = data;
    Matcher step = STEP.matcher(path);
    for (int at = 1; at < path.length(); at = step.end()) {
      if (!step.region(at, path.length()).lookingAt()) {
        throw Refusal.invalid(
            "invalid_policy",
            "meters: " + Refusal.quote(path) + " is not a path such as $.usage.tokens");
      }
      node =
          step.group(3) != null
              ? node.path(Integer.parseInt(step.group(3)))
              : node.path(step.group(step.group(1) != null ? 1 : 2));
    }
    if (node.isContainerNode()) {
      throw Refusal.invalid(
          "invalid_field",
          "data at "
              + path
              + ": is "
              + Json.describe(node.asToken())
              + "; expected a string or a number");
    }
    return node.isMissingNode() || node.isNull() ? null : node.asText();
  }
}
