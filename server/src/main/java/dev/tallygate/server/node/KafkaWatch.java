package dev.tallygate.server.node;

import static java.util.Objects.requireNonNull;

import dev.tallygate.topics.Topics;
import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks Kafka every few seconds how far behind the pipeline is, which also shows that it is there.
 */
final class KafkaWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(KafkaWatch.class);
  private static final Duration INTERVAL = Duration.ofSeconds(3);
  private static final Duration SILENCE = Duration.ofSeconds(15);

  private final Admin admin;
  private final Map<String, AtomicLong> lagByGroup = new HashMap<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "kafka-watch"));
  private volatile long lastAnswer = System.nanoTime();
  private boolean reportedLost;

  private KafkaWatch(Admin admin) {
    this.admin = admin;
  }

  static void install(Wiring node) {
    KafkaWatch watch = node.resources().add(new KafkaWatch(node.kafka().admin()));
    Map.of("intake", Topics.INTAKE_GROUP, "fold", Topics.FOLD_GROUP)
        .forEach(
            (stage, group) -> {
              AtomicLong lag = new AtomicLong();
              watch.lagByGroup.put(group, lag);
              Gauge.builder("tallygate.pipeline.lag", lag::get)
                  .tag("stage", stage)
                  .description("Records that the stage has yet to read, over the whole cluster")
                  .register(node.metrics());
            });
    node.readiness().require("Kafka", watch::isAnswering);
    watch.timer.scheduleWithFixedDelay(
        watch::ask, INTERVAL.toMillis(), INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
  }

  private boolean isAnswering() {
    return System.nanoTime() - lastAnswer < SILENCE.toNanos();
  }

  private void ask() {
    try {
      for (Map.Entry<String, AtomicLong> stage : lagByGroup.entrySet()) {
        stage.getValue().set(lag(stage.getKey()));
      }
      lastAnswer = System.nanoTime();
      if (reportedLost) {
        reportedLost = false;
        LOG.info("Kafka answers again");
      }
    } catch (ExecutionException e) {
      if (!isAnswering() && !reportedLost) {
        reportedLost = true;
        LOG.warn(
            "Kafka does not answer, and calls get 503 until it does: {}",
            String.valueOf(e.getCause()));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private long lag(String group) throws ExecutionException, InterruptedException {
    int patience = (int) INTERVAL.toMillis();
    Map<TopicPartition, OffsetAndMetadata> read =
        new HashMap<>(
            admin
                .listConsumerGroupOffsets(
                    group, new ListConsumerGroupOffsetsOptions().timeoutMs(patience))
                .partitionsToOffsetAndMetadata()
                .get());
    read.values().removeIf(Objects::isNull);
    Map<TopicPartition, OffsetSpec> latest =
        read.keySet().stream()
            .collect(Collectors.toMap(partition -> partition, partition -> OffsetSpec.latest()));
    var ends = admin.listOffsets(latest, new ListOffsetsOptions().timeoutMs(patience)).all().get();
    return ends.entrySet().stream()
        .mapToLong(
            end ->
                Math.max(
                    0, end.getValue().offset() - requireNonNull(read.get(end.getKey())).offset()))
        .sum();
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
