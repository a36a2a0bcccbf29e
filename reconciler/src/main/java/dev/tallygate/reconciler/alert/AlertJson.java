package dev.tallygate.reconciler.alert;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.ledger.history.Alert;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Alerts and their maps as JSON, for webhooks and for Postgres. */
public final class AlertJson {
  private static final ObjectMapper JSON = new ObjectMapper();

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

  /** Reads a column that holds an object of strings. */
  public static Map<String, String> map(ResultSet row, String column) throws SQLException {
    Map<String, String> map = new TreeMap<>();
    try {
      JSON.readTree(row.getString(column))
          .properties()
          .forEach(entry -> map.put(entry.getKey(), entry.getValue().asText()));
    } catch (JsonProcessingException e) {
      throw new SQLException(column + " is not JSON", e);
    }
    return map;
  }
}
