package dev.tallygate.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.topics.Topics;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** What an application that reports usage does, and how a test sees the result. */
final class Producers {
  private Producers() {}

  static String event(String team, String id, Object requests) {
    return "{\"team\": \"%s\", \"id\": \"%s\", \"quantities\": {\"requests\": %s}}"
        .formatted(team, id, requests);
  }

  static String batch(String... events) {
    return "[" + String.join(",", events) + "]";
  }

  static ProducerRecord<byte[], byte[]> record(String json) {
    return new ProducerRecord<>(Topics.EVENTS, json.getBytes(UTF_8));
  }

  /** A record in Avro's JSON encoding, framed as Confluent's serializers do. */
  static byte[] avro(int id, String schemaText, String json) throws IOException {
    Schema schema = new Schema.Parser().parse(schemaText);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
    BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
    new GenericDatumWriter<>(schema)
        .write(
            new GenericDatumReader<>(schema)
                .read(null, DecoderFactory.get().jsonDecoder(schema, json)),
            encoder);
    return bytes.toByteArray();
  }

  /** Returns once Kafka has the records. */
  static void produce(Endpoint node, List<ProducerRecord<byte[], byte[]>> records)
      throws Exception {
    Map<String, Object> config =
        Map.of(
            "bootstrap.servers",
            node.connection().kafka(),
            "compression.type",
            "gzip",
            "max.request.size",
            8 << 20);
    try (Producer<byte[], byte[]> producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      for (Future<RecordMetadata> sent : records.stream().map(producer::send).toList()) {
        sent.get();
      }
    }
  }

  /** The team's total in Postgres, once all that was sent has got there. */
  static String total(Endpoint node, String team, String metric) {
    node.post("/v1/sync", "{}").ok();
    return node.sql(
            "select coalesce(sum(value), 0) from usage_daily where team_id = ? and metric = ?",
            team,
            metric)
        .get(0)
        .get(0);
  }

  static List<JsonNode> rejected(Endpoint node, String team) {
    List<JsonNode> entries = new ArrayList<>();
    node.get("/v1/rejected?team=" + team).ok().get("rejected").forEach(entries::add);
    return entries;
  }
}
