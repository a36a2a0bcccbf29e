package dev.tallygate.ingest.intake;

import dev.tallygate.ingest.input.InputReader;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Publisher;
import dev.tallygate.topics.Topics;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one member of the intake's consumer group running. Input is read at least once: after any
 * failure the member starts again from the committed offsets, and the fold drops the repeats.
 */
public final class Intake implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Intake.class);
  private static final Duration STOP_TIME = Duration.ofSeconds(5);
  private static final Map<String, Object> CONFIG =
      Map.of(
          ConsumerConfig.GROUP_ID_CONFIG, Topics.INTAKE_GROUP,
          ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 4000,
          // How soon a new usage.events.* topic is found; reading goes on while it is assigned.
          ConsumerConfig.METADATA_MAX_AGE_CONFIG, 1000,
          ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
              CooperativeStickyAssignor.class.getName(),
          // The least that brokers allow by default: a killed node's partitions wait this long.
          ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 6000,
          ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1000);

  private final CountDownLatch stop = new CountDownLatch(1);
  private final KafkaCluster kafka;
  private final Supplier<Sorter> sorters;
  private final Thread thread = new Thread(this::run, "intake");

  private Intake(KafkaCluster kafka, Supplier<Sorter> sorters) {
    this.kafka = kafka;
    this.sorters = sorters;
  }

  /** The publisher should be the intake's own, so that no caller waits behind a backlog. */
  public static Intake start(
      KafkaCluster kafka,
      Publisher publisher,
      InputReader reader,
      Supplier<Policy> policies,
      Clock clock,
      MeterRegistry metrics) {
    Intake intake =
        new Intake(kafka, () -> new Sorter(publisher, reader, policies, clock, metrics));
    intake.thread.start();
    return intake;
  }

  private void run() {
    try {
      do {
        consumeUntilFailure();
      } while (!stop.await(1, TimeUnit.SECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void consumeUntilFailure() {
    Consumer<byte[], byte[]> consumer = null;
    try {
      consumer = kafka.consumer(CONFIG);
      Member member = new Member(consumer, sorters.get());
      consumer.subscribe(Topics.EVENTS_PATTERN, member);
      while (stop.getCount() > 0) {
        member.step();
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.warn("The intake starts again from its committed offsets: {}", e.toString());
    } finally {
      if (consumer != null) {
        leave(consumer);
      }
    }
  }

  private static void leave(Consumer<byte[], byte[]> consumer) {
    try {
      consumer.close(CloseOptions.timeout(STOP_TIME));
    } catch (RuntimeException e) {
      LOG.warn("The intake left its group uncleanly: {}", e.toString());
    }
  }

  @Override
  public void close() {
    stop.countDown();
    try {
      thread.join(STOP_TIME.multipliedBy(2).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    thread.interrupt();
  }
}
