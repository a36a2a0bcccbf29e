package dev.tallygate.reconciler.alert;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.ledger.history.Alert;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Alerts and their maps as JSON, for webhooks and for Postgres. */
final class AlertJson {

  private AlertJson() {}

  /** The payload that Standard Webhooks recommends: a type, a time and the data. */
  static String payload(Alert alert) {
    String time = Instant.ofEpochMilli(alert.time()).toString();
    ObjectNode payload =
        JsonNodeFactory.instance
            .objectNode()
            .put("type", "alert." + kind(alert))
            .put("timestamp", time);
    ObjectNode data =
        payload
            .putObject("data")
            .put("id", alert.id())
            .put("kind", kind(alert))
            .put("time", time)
            .put("team", alert.team())
            .put("limit", alert.limit())
            .put("metric", alert.metric())
            .put("message", alert.message());
    data.set("subject", object(alert.subject()));
    data.set("figures", object(alert.figures()));
    return payload.toString();
  }

  static String kind(Alert alert) {
    return alert.kind().name().toLowerCase(Locale.ROOT);
  }

  static ObjectNode object(Map<String, ?> map) {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    new TreeMap<>(map).forEach((name, value) -> object.put(name, value.toString()));
    return object;
  }
}
