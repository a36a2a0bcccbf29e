package dev.tallygate.aggregator;

import static java.util.Objects.requireNonNull;

import dev.tallygate.aggregator.format.LogFormat;
import dev.tallygate.aggregator.format.LogRecord;
import dev.tallygate.aggregator.partition.Partition;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.EventFormat;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one {@link Partition} as a task of Kafka Streams. */
final class FoldProcessor implements Processor<byte[], byte[], byte[], TopicOutput.Outgoing> {
  private static final Logger LOG = LoggerFactory.getLogger(FoldProcessor.class);
  private static final Duration SWEEP_EVERY = Duration.ofSeconds(2);
  private static final Duration STEP_EVERY = Duration.ofMillis(100);

  private final FoldTopology topology;
  private @Nullable Task task;

  /** What exists from the moment that the task is restored until it is closed. */
  record Task(
      ProcessorContext<byte[], TopicOutput.Outgoing> context,
      TopicOutput output,
      KafkaLedger ledger,
      Partition partition) {}

  FoldProcessor(FoldTopology topology) {
    this.topology = topology;
  }

  @Override
  public void init(ProcessorContext<byte[], TopicOutput.Outgoing> context) {
    int number = context.taskId().partition();
    TopicOutput output = new TopicOutput(topology.formats(), context);
    KafkaLedger ledger = new KafkaLedger(topology.kafka(), topology.formats(), number);
    Partition partition =
        new Partition(
            new StreamsStore(context.getStateStore(FoldTopology.BOOKS)),
            new StreamsStore(context.getStateStore(FoldTopology.RECEIPTS)),
            topology.budget(),
            output,
            ledger,
            topology.policies());

    task = new Task(context, output, ledger, partition);
    context.schedule(
        SWEEP_EVERY,
        PunctuationType.WALL_CLOCK_TIME,
        now -> {
          // Changes from input are written before the commit in any case.
          boolean idle = partition.books().unwrittenAccounts() == 0;
          partition.sweep(now);
          if (idle && partition.books().unwrittenAccounts() > 0) {
            partition.write();
          }
        });
    context.schedule(
        STEP_EVERY,
        PunctuationType.WALL_CLOCK_TIME,
        now -> {
          partition.books().learnReceipts();
          if (!partition.rebuild()) {
            ledger.close();
          }
        });
    topology.tasks().put(number, task);
    topology.ownership().gained(number, partition);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Task current = requireNonNull(task);
    RecordMetadata place = current.context().recordMetadata().orElseThrow();
    byte[] value = record.value();
    List<Event> events = List.of();
    LogRecord decided = null;
    try {

      if (place.topic().equals(Topics.ACCEPTED)) {
        events = EventFormat.decodeAll(value);
      } else {
        decided = LogFormat.decode(value);
      }
    } catch (RuntimeException e) {
      LOG.warn("Moved an unreadable record of {} to {}", place.topic(), Topics.REJECTED);
      current.output().unreadable(place, value, e);
    }
    // Another node's clock may be ahead, and a team's time never comes back.
    long at = Math.min(record.timestamp(), current.context().currentSystemTimeMs());
    events.forEach(event -> current.partition().fold(event, at));
    if (decided != null) {
      current.partition().fold(decided, place.offset());
    }
  }

  @Override
  public void close() {
    if (task != null) {
      int number = task.context().taskId().partition();
      topology.ownership().lost(number);
      topology.tasks().remove(number, task);
      task.ledger().close();
      task = null;
    }
  }
}
