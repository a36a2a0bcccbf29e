package dev.tallygate.ingest.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.ingest.registry.Subjects.Version;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The registry that a cluster has when it is given no other. Its topic is a log of registrations,
 * each of which says how many came before it. Of two that nodes made at once, the later in the log
 * is therefore ignored by all, and its node tries again.
 */
final class BuiltInRegistry implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BuiltInRegistry.class);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final TopicPartition PARTITION = new TopicPartition(Topics.SCHEMAS, 0);
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int ATTEMPTS = 20;

  private final KafkaCluster kafka;
  private final Subjects subjects;
  private @Nullable Consumer<byte[], byte[]> consumer;

  BuiltInRegistry(KafkaCluster kafka, Subjects subjects) {
    this.kafka = kafka;
    this.subjects = subjects;
  }

  /** Answers from all that any node has registered so far. */
  synchronized <T> T read(Function<Subjects, T> question) {
    try {
      catchUp();
    } catch (KafkaException e) {
      throw unavailable(e);
    }
    return question.apply(subjects);
  }

  synchronized Version register(String subject, Schema schema) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Optional<Version> found = read(all -> all.find(subject, schema));
      if (found.isPresent()) {
        return found.get();
      }
      append(
          JSON.createObjectNode()
              .put("format", 1)
              .put("after", subjects.registered())
              .put("subject", subject)
              .put("id", subjects.admit(subject, schema))
              .put("schema", schema.toString()));
    }
    throw Refusal.unavailable("other nodes are registering schemas; try again");
  }

  /** Registrations are rare, so no producer is kept for them. */
  private void append(JsonNode registration) {
    int millis = (int) PATIENCE.toMillis();
    try (Producer<byte[], byte[]> producer =
        kafka.producer(
            Map.of(
                ProducerConfig.LINGER_MS_CONFIG,
                0,
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                millis,
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                millis,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                millis))) {
      producer
          .send(
              new ProducerRecord<>(
                  Topics.SCHEMAS, 0, null, registration.toString().getBytes(UTF_8)))
          .get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw unavailable(e);
    } catch (ExecutionException | KafkaException e) {
      throw unavailable(e);
    }
  }

  private void catchUp() {
    if (consumer == null) {
      consumer = kafka.consumer(Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10));
      consumer.assign(List.of(PARTITION));
    }
    long end = requireNonNull(consumer.endOffsets(List.of(PARTITION), PATIENCE).get(PARTITION));
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (consumer.position(PARTITION, PATIENCE) < end) {
      if (System.nanoTime() - deadline > 0) {
        throw new KafkaException("timed out");
      }
      consumer.poll(Duration.ofMillis(100)).forEach(this::apply);
    }
  }

  private void apply(ConsumerRecord<byte[], byte[]> record) {
    try {
      JsonNode registration = JSON.readTree(requireNonNullElse(record.value(), new byte[0]));
      if (registration.path("after").asInt(-1) == subjects.registered()) {
        subjects.add(
            registration.path("subject").asText(),
            registration.path("id").asInt(),
            new Schema.Parser().parse(registration.path("schema").asText()));
      }
    } catch (IOException | AvroRuntimeException e) {
      LOG.warn(
          "Offset {} of {} is not a registration and is passed over",
          record.offset(),
          Topics.SCHEMAS);
    }
  }

  private static Refusal unavailable(Exception cause) {
    return Refusal.unavailable(
        "the schema registry cannot reach " + Topics.SCHEMAS + ": " + cause.getMessage());
  }

  @Override
  public synchronized void close() {
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
