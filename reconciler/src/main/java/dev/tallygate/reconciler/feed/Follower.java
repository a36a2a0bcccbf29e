package dev.tallygate.reconciler.feed;

import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.format.Format;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.RangeAssignor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A thread that hands a group's share of some topics to a handler, at least once. Topics with the
 * same partitions are shared out alike, so one handler sees all that a team does.
 */
public final class Follower implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
  private static final Duration POLL = Duration.ofMillis(500);
  private static final Duration PAUSE = Duration.ofSeconds(1);
  private static final Duration CLOSING = Duration.ofSeconds(2);

  /** Takes what one poll brought, which may be nothing. If it throws, it gets the same again. */
  public interface Handler {
    void take(ConsumerRecords<byte[], byte[]> records);
  }

  private final String group;
  private final Consumer<byte[], byte[]> consumer;
  private final Handler handler;
  private final Thread thread;
  private final CountDownLatch closed = new CountDownLatch(1);
  private boolean failing;

  private Follower(String group, Consumer<byte[], byte[]> consumer, Handler handler) {
    this.group = group;
    this.consumer = consumer;
    this.handler = handler;
    thread = Chore.daemon(group, this::run);
  }

  public static Follower start(
      KafkaCluster kafka, String group, List<String> topics, Handler handler) {
    Consumer<byte[], byte[]> consumer =
        kafka.consumer(
            Map.of(
                ConsumerConfig.GROUP_ID_CONFIG,
                group,
                ConsumerConfig.GROUP_PROTOCOL_CONFIG,
                "classic",
                ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
                RangeAssignor.class.getName(),
                ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
                6_000,
                ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
                1_500,
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                2_000,
                // A poll commits the position of the one before, which was handled or else rewound.
                ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG,
                true,
                ConsumerConfig.AUTO_COMMIT_INTERVAL_MS_CONFIG,
                1_000));
    consumer.subscribe(topics);
    Follower follower = new Follower(group, consumer, handler);
    follower.thread.start();
    return follower;
  }

  /**
   * The records of one topic that were written at or after a time. One that cannot be read is
   * logged and left out.
   */
  public static <T> List<T> read(
      ConsumerRecords<byte[], byte[]> records, Format<T> format, long since) {
    List<T> values = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> record : records.records(format.topic())) {
      try {
        if (record.value() != null && record.timestamp() >= since) {
          values.add(format.decode(record.value()));
        }
      } catch (RuntimeException e) {
        LOG.warn(
            "Skipped offset {} of {}-{}, which cannot be read: {}",
            record.offset(),
            record.topic(),
            record.partition(),
            e.toString());
      }
    }
    return values;
  }

  private void run() {
    try {
      while (!closed.await(failing ? PAUSE.toMillis() : 0, TimeUnit.MILLISECONDS)) {
        step();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      consumer.close(CloseOptions.timeout(CLOSING));
    }
  }

  private void step() {
    try {
      ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
      boolean taken = false;
      try {
        handler.take(records);
        taken = true;
      } finally {
        if (!taken) {
          records
              .partitions()
              .forEach(
                  partition ->
                      consumer.seek(partition, records.records(partition).get(0).offset()));
        }
      }
      failing = false;
    } catch (RuntimeException e) {
      if (!failing && closed.getCount() > 0) {
        LOG.warn("{} is held up and will try again: {}", group, e.toString());
      }
      failing = true;
    }
  }

  /** Asks it to end, without waiting for that. */
  public void stop() {
    if (closed.getCount() > 0) {
      closed.countDown();
      consumer.wakeup();
    }
  }

  @Override
  public void close() {
    stop();
    try {
      thread.join(CLOSING.multipliedBy(2).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
