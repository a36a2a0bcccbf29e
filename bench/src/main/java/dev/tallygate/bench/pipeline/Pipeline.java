package dev.tallygate.bench.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.topics.KafkaCluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Something that counts one topic's events, and publishes totals on another. */
final class Pipeline implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  private final String input;
  private final Workload workload;
  private final Producer<byte[], byte[]> producer;
  private final Consumer<byte[], byte[]> consumer;
  private final ToLongFunction<byte[]> tokensIn;
  private final Map<String, Long> latest = new HashMap<>();
  private long sent;
  private long counted;

  /** {@code tokensIn} reads a record of the output, which replaces the one before with its key. */
  Pipeline(
      Run run, KafkaCluster kafka, String input, String output, ToLongFunction<byte[]> tokensIn) {
    this.input = input;
    this.tokensIn = tokensIn;
    workload = run.workload(Workload.Teams.SKEWED);
    producer =
        kafka.producer(
            Map.of(
                ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                "bench-" + input,
                ProducerConfig.BATCH_SIZE_CONFIG,
                128 * 1024));
    producer.initTransactions();
    consumer = kafka.consumer(Map.of());
    consumer.assign(
        IntStream.range(0, kafka.partitions())
            .mapToObj(number -> new TopicPartition(output, number))
            .toList());
  }

  /**
   * Events a second, until the committed totals are exactly what was sent. The events are written
   * in one transaction before the clock starts, and one in a hundred is written twice.
   */
  double round(int events) {
    producer.beginTransaction();
    for (int i = 0; i < events; i++) {
      Workload.Use use = workload.next();
      sent += use.tokens();
      ProducerRecord<byte[], byte[]> record = Events.record(input, use);
      producer.send(record);
      if (i % 100 == 0) {
        producer.send(record);
      }
    }
    producer.flush();
    long start = System.nanoTime();
    producer.commitTransaction();
    while (counted < sent && System.nanoTime() - start < PATIENCE.toNanos()) {
      consumer
          .poll(Duration.ofMillis(100))
          .forEach(
              record -> {
                long tokens = tokensIn.applyAsLong(record.value());
                counted +=
                    tokens
                        - Objects.requireNonNullElse(
                            latest.put(new String(record.key(), UTF_8), tokens), 0L);
              });
    }
    if (counted != sent) {
      throw new IllegalStateException(
          input + " had " + sent + " tokens, and its totals have " + counted);
    }
    return events * 1e9 / (System.nanoTime() - start);
  }

  @Override
  public void close() {
    consumer.close();
    producer.close(Duration.ZERO);
  }
}
