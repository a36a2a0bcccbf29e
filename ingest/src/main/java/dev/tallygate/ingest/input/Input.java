package dev.tallygate.ingest.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ingest.cloudevent.CloudEvent;
import dev.tallygate.ingest.json.Json;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Bytes that a producer sent.
 *
 * @param headers those of {@link CloudEvent#HEADERS} that came with them
 */
public record Input(byte[] payload, Map<String, String> headers) {
  public static final int MAX_BATCH = 10_000;

  /**
   * Takes a request's body.
   *
   * @param headers by lower-case name
   */
  public static Input ofHttp(byte[] body, Map<String, String> headers) {
    Map<String, String> kept = new HashMap<>();
    for (String name : CloudEvent.HEADERS) {
      String value = headers.get(name.replace('_', '-'));
      if (value != null) {
        kept.put(name, name.startsWith(CloudEvent.HEADER_PREFIX) ? percentDecoded(value) : value);
      }
    }
    return new Input(body, kept);
  }

  /** The HTTP binding asks for percent-encoding, which some clients leave out. */
  private static String percentDecoded(String value) {
    try {
      return URLDecoder.decode(value.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return value;
    }
  }

  /**
   * One input for each event in this one.
   *
   * @throws dev.tallygate.ledger.refusal.Refusal if they cannot be told apart, or are too many
   */
  public List<Input> events() {
    if (CloudEvent.isBinary(headers) || isAvro()) {
      return List.of(this);
    }
    return Json.split(payload, MAX_BATCH).stream().map(part -> new Input(part, headers)).toList();
  }

  /** False for a lone JSON object, which spares the usual Kafka record the work of a split. */
  public boolean mayBeBatch() {
    return payload.length > 0 && payload[0] != '{' && payload[0] != 0;
  }

  boolean isCloudEvent() {
    return CloudEvent.isBinary(headers) || (!isAvro() && CloudEvent.isStructured(payload));
  }

  boolean isAvro() {
    return payload.length > 0 && payload[0] == 0;
  }
}
