package dev.tallygate.topics.policy;

import dev.tallygate.ledger.policy.document.Item;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's copy of the policy. Its own changes reach it as those of others do: from the topic.
 */
final class Replica implements AutoCloseable {
  static final TopicPartition PARTITION = new TopicPartition(Topics.POLICY, 0);
  private static final Logger LOG = LoggerFactory.getLogger(Replica.class);
  private static final Duration POLL = Duration.ofMillis(5);
  private static final Duration LOAD_TIMEOUT = Duration.ofMinutes(5);
  private static final int ASK_MILLIS = 10_000;

  private final KafkaCluster kafka;
  private final History history;
  private final Consumer<byte[], byte[]> consumer;
  private final Map<ItemKey, Optional<Item>> unapplied = new LinkedHashMap<>();
  private volatile PolicyState state = PolicyState.EMPTY;
  private long version;
  private boolean loaded;
  private @Nullable String fault;

  Replica(KafkaCluster kafka, History history) {
    this.kafka = kafka;
    this.history = history;
    this.consumer = consumer(kafka);
  }

  static Consumer<byte[], byte[]> consumer(KafkaCluster kafka) {
    Consumer<byte[], byte[]> consumer =
        kafka.consumer(
            Map.of(
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                10_000,
                ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG,
                8 << 20));
    consumer.assign(List.of(PARTITION));
    consumer.seek(PARTITION, 0);
    return consumer;
  }

  PolicyState state() {
    return state;
  }

  /** Resolves once, at the end: compaction may have left the versions before it incomplete. */
  void load() throws InterruptedException {
    if (!readTo(end(IsolationLevel.READ_COMMITTED), LOAD_TIMEOUT)) {
      throw Refusal.unavailable(
          Topics.POLICY
              + " could not be read from Kafka in "
              + LOAD_TIMEOUT.toMinutes()
              + " minutes");
    }
    loaded = true;
    apply();
    requireSound();
  }

  /** Takes in whatever has arrived, without waiting. */
  void follow() {
    boolean more = true;
    while (more) {
      more = read(Duration.ZERO);
    }
  }

  /** Takes in every change begun before now. False if one is still unfinished after the wait. */
  boolean catchUp(Duration patience) throws InterruptedException {
    return readTo(end(IsolationLevel.READ_UNCOMMITTED), patience);
  }

  /** A node that cannot resolve the stored policy must not build on an older one. */
  void requireSound() {
    if (fault != null) {
      throw Refusal.unavailable(
          "this node cannot use the stored policy, which a newer release may have written: "
              + fault);
    }
  }

  private long end(IsolationLevel isolation) throws InterruptedException {
    try {
      return kafka
          .admin()
          .listOffsets(
              Map.of(PARTITION, OffsetSpec.latest()),
              new ListOffsetsOptions(isolation).timeoutMs(ASK_MILLIS))
          .partitionResult(PARTITION)
          .get()
          .offset();
    } catch (ExecutionException e) {
      throw new KafkaException(e.getCause());
    }
  }

  private boolean readTo(long end, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    while (consumer.position(PARTITION) < end) {
      if (read(POLL)) {
        deadline = System.nanoTime() + patience.toNanos();
      } else if (System.nanoTime() - deadline > 0) {
        return false;
      }
    }
    return true;
  }

  private boolean read(Duration wait) {
    ConsumerRecords<byte[], byte[]> records = consumer.poll(wait);
    for (ConsumerRecord<byte[], byte[]> record : records) {
      if (!Entries.isUndo(record.key())) {
        Entries.decode(record.key(), record.value())
            .ifPresentOrElse(
                entry -> take(entry, record.offset()),
                () ->
                    LOG.warn(
                        "Skipped offset {} of {}, which this release cannot read",
                        record.offset(),
                        Topics.POLICY));
      }
    }
    return !records.isEmpty();
  }

  private void take(Entry entry, long offset) {
    if (entry instanceof Entry.Stored stored) {
      unapplied.put(stored.key(), stored.item());
    } else if (entry instanceof Entry.Opening opening) {
      history.add(opening, offset);
    } else if (entry instanceof Entry.Forgotten gone) {
      history.forget(gone.version());
    } else if (entry instanceof Entry.Head head) {
      version = head.version();
      if (loaded) {
        apply();
      }
    }
  }

  private void apply() {
    try {
      state = state.restored(unapplied, version);
      unapplied.clear();
      fault = null;
    } catch (Refusal e) {
      if (!e.getMessage().equals(fault)) {
        LOG.error(
            "Policy version {} cannot be used here, so version {} stays: {}",
            version,
            state.version(),
            e.getMessage());
      }
      fault = e.getMessage();
    }
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
