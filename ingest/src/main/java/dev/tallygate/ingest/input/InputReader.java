package dev.tallygate.ingest.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.tallygate.ingest.avro.EventAvro;
import dev.tallygate.ingest.cloudevent.CloudEvent;
import dev.tallygate.ingest.cloudevent.Meters;
import dev.tallygate.ingest.json.EventJson;
import dev.tallygate.ingest.json.Json;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.IntFunction;
import org.apache.avro.Schema;

/** Reads one event from JSON, a CloudEvent or Avro. */
public final class InputReader {
  private static final Provenance REPORTED = Provenance.of(Origin.EVENT);

  /** Kafka's default for a whole record. Only compression gets more than this past a broker. */
  private static final int MAX_KEPT_BYTES = 1024 * 1024;

  /** Longer than any valid attribute. */
  private static final int MAX_KEPT_HEADER = 2 * Fields.MAX_VALUE;

  private final IntFunction<Schema> writerSchemas;

  /**
   * Makes a reader that is safe to share between threads.
   *
   * @param writerSchemas finds an Avro schema by its id; refuses as unavailable if it cannot tell
   */
  public InputReader(IntFunction<Schema> writerSchemas) {
    this.writerSchemas = writerSchemas;
  }

  /** The event in the input, or a {@link Refusal} that names the field and the cause. */
  public EventDraft draft(Input input, Policy policy) {
    if (input.isCloudEvent()) {
      return Meters.draft(
          CloudEvent.read(input.payload(), input.headers()), policy.meters().values());
    }
    return (input.isAvro()
            ? EventAvro.read(input.payload(), writerSchemas)
            : EventJson.read(input.payload()))
        .draft();
  }

  /**
   * Reads, checks and prices input that was stored before it is read.
   *
   * @param storedAt the time of an event that has none, so that every reading gives the same
   */
  public Event event(Input input, long storedAt, Policy policy, long now) {
    EventDraft draft = draft(input, policy);
    if (draft.time() == null) {
      draft =
          new EventDraft(
              draft.team(),
              draft.source(),
              draft.id(),
              draft.user(),
              storedAt,
              draft.quantities(),
              draft.llm(),
              draft.dimensions(),
              draft.metadata(),
              draft.readings());
    }
    return EventRules.accept(draft, REPORTED, policy, now);
  }

  /** What is kept of refused input. It always fits in a record, or it would stop the intake. */
  public Rejected rejected(Input input, String place, long arrivedAt, Refusal refusal) {
    byte[] payload = input.payload();
    String message = refusal.getMessage();
    if (payload.length > MAX_KEPT_BYTES) {
      message +=
          " (only the first " + MAX_KEPT_BYTES + " of its " + payload.length + " bytes are kept)";
    }
    Map<String, String> headers = new TreeMap<>();
    input
        .headers()
        .forEach(
            (name, value) ->
                headers.put(name, value.substring(0, Math.min(value.length(), MAX_KEPT_HEADER))));
    ByteArrayOutputStream identity = new ByteArrayOutputStream();
    identity.writeBytes((place + headers).getBytes(UTF_8));
    identity.writeBytes(payload);
    return new Rejected(
        UUID.nameUUIDFromBytes(identity.toByteArray()).toString(),
        place,
        team(input),
        arrivedAt,
        refusal.code(),
        message,
        ByteBuffer.wrap(payload, 0, Math.min(payload.length, MAX_KEPT_BYTES)),
        headers);
  }

  /** The team that refused input names, or empty if none can be made out. */
  private String team(Input input) {
    try {
      String team;
      if (CloudEvent.isBinary(input.headers())) {
        team = input.headers().getOrDefault(CloudEvent.HEADER_PREFIX + "subject", "");
      } else if (input.isAvro()) {
        team = EventAvro.read(input.payload(), writerSchemas).team();
      } else {
        team = field(input.payload(), input.isCloudEvent() ? "subject" : "team");
      }
      return Fields.required("team", team);
    } catch (RuntimeException | IOException e) {
      return "";
    }
  }

  private static String field(byte[] json, String wanted) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          parser.nextToken();
          if (name.equals(wanted)) {
            return parser.getValueAsString("");
          }
          parser.skipChildren();
        }
      }
      return "";
    }
  }
}
