package dev.tallygate.ingest.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.AvroSchemas;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/** Inputs for the readers' tests, with Avro written by Avro's own library. */
final class Samples {
  static final long NOW = Instant.parse("2026-03-01T12:00:00Z").toEpochMilli();
  static final Schema EVENT = new Schema.Parser().parse(AvroSchemas.text("UsageEvent"));

  static final Policy POLICY =
      Policies.parse(
          """
      meters:
        - {slug: calls, eventType: request, aggregation: COUNT, groupBy: {route: $.route}}
        - {slug: bytes, eventType: request, aggregation: SUM, valueProperty: $.sent.bytes, groupBy: {user: $.who}}
        - {slug: slowest, eventType: request, aggregation: MAX, valueProperty: "$.times[1]"}
        - {slug: visitors, eventType: visit, aggregation: UNIQUE_COUNT, valueProperty: $.visitor}
      """,
          NOW);

  private Samples() {}

  static Schema record(String fields) {
    return new Schema.Parser()
        .parse(
            "{\"type\": \"record\", \"name\": \"UsageEvent\", \"namespace\": \"dev.tallygate\", \"fields\": ["
                + fields
                + "]}");
  }

  /** Frames a record given in Avro's JSON encoding, under schema id 1. */
  static byte[] avro(Schema schema, String json) {
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      bytes.writeBytes(new byte[] {0, 0, 0, 0, 1});
      BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
      new GenericDatumWriter<>(schema)
          .write(
              new GenericDatumReader<>(schema)
                  .read(null, DecoderFactory.get().jsonDecoder(schema, json)),
              encoder);
      return bytes.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static byte[] fullAvro() {
    return avro(
        EVENT,
        """
        {"id": "é1", "team": "acme", "source": "proxy", "user": {"string": "u7"}, "time": {"long": 1772366000000},
         "quantities": {"requests": {"long": 9007199254740993}, "cost": {"string": "0.100000000001"}},
         "dimensions": {"agent": "triage"}, "metadata": {"workflow": "w-19"}}""");
  }

  static InputReader reader(Schema writer) {
    return new InputReader(
        id -> {
          if (id != 1) {
            throw Refusal.invalid(
                "unknown_schema", "schema " + id + ": is not in the schema registry");
          }
          return writer;
        });
  }

  static Event read(Schema writer, byte[] payload) {
    return reader(writer).event(new Input(payload, Map.of()), NOW - 5, POLICY, NOW);
  }

  static Event read(String json) {
    return read(EVENT, json.getBytes(UTF_8));
  }
}
