package dev.tallygate.ingest.avro;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ingest.avro.AvroValues.Entries;
import dev.tallygate.ingest.avro.AvroValues.Other;
import dev.tallygate.ingest.avro.AvroValues.Text;
import dev.tallygate.ingest.avro.AvroValues.Value;
import dev.tallygate.ingest.avro.AvroValues.Whole;
import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.json.Times;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ConfluentFrame;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Reads an event in Confluent's framing. Fields are matched by name: those that an older writer
 * lacks take their defaults, and those that a newer one adds are passed over.
 */
public final class EventAvro {
  private EventAvro() {}

  /**
   * Reads one framed record.
   *
   * @param writers finds a schema by its id, or refuses
   * @throws Refusal naming the field and the cause
   */
  public static SentEvent read(byte[] framed, IntFunction<Schema> writers) {
    if (!ConfluentFrame.isFramed(framed)) {
      throw AvroValues.malformed("it does not start with a zero byte and a schema id");
    }
    Schema writer = writers.apply(ConfluentFrame.schemaId(framed));
    if (writer.getType() != Schema.Type.RECORD
        || !(AvroValues.read(writer, framed, ConfluentFrame.HEADER) instanceof Entries record)) {
      throw AvroValues.malformed("its schema is not a record");
    }
    Map<String, Value> fields = record.entries();
    return new SentEvent(
        text(fields, "team"),
        text(fields, "source"),
        text(fields, "id"),
        text(fields, "user"),
        time(fields.getOrDefault("time", AvroValues.NULL)),
        map(fields, "quantities"),
        null,
        map(fields, "dimensions"),
        map(fields, "metadata"));
  }

  private static String text(Map<String, Value> fields, String field) {
    Value value = fields.getOrDefault(field, AvroValues.NULL);
    String text = value.equals(AvroValues.NULL) ? "" : scalar(value);
    if (text == null) {
      throw wrongType(field, value, "a string");
    }
    return text;
  }

  private static @Nullable String scalar(Value value) {
    if (value instanceof Text text) {
      return text.text();
    }
    return value instanceof Whole whole ? Long.toString(whole.number()) : null;
  }

  private static Map<String, String> map(Map<String, Value> fields, String field) {
    Value value = fields.getOrDefault(field, AvroValues.NULL);
    if (value.equals(AvroValues.NULL)) {
      return Map.of();
    }
    if (!(value instanceof Entries entries)) {
      throw wrongType(field, value, "a map");
    }
    Map<String, String> map = new HashMap<>();
    entries
        .entries()
        .forEach(
            (name, entry) -> {
              String text = scalar(entry);
              if (text != null) {
                map.put(name, text);
              } else if (!entry.equals(AvroValues.NULL) || field.equals("quantities")) {
                throw wrongType(field + " " + Refusal.quote(name), entry, "a long or a string");
              }
            });
    return map;
  }

  private static @Nullable Long time(Value value) {
    if (value.equals(AvroValues.NULL)) {
      return null;
    }
    if (value instanceof Text text) {
      return Times.parse(text.text());
    }
    if (!(value instanceof Whole whole)) {
      throw wrongType("time", value, "timestamp-millis");
    }
    String unit = requireNonNullElse(whole.logicalType(), "timestamp-millis");
    return switch (unit) {
      case "timestamp-millis" -> whole.number();
      case "timestamp-micros" -> Math.floorDiv(whole.number(), 1_000L);
      case "timestamp-nanos" -> Math.floorDiv(whole.number(), 1_000_000L);
      default -> throw wrongType("time", new Other(Refusal.quote(unit)), "timestamp-millis");
    };
  }

  private static Refusal wrongType(String field, Value found, String expected) {
    String type =
        found instanceof Other other
            ? other.type()
            : found instanceof Entries ? "map or record" : "string or number";
    return Refusal.invalid(
        "invalid_field", field + ": is an Avro " + type + "; expected " + expected);
  }
}
