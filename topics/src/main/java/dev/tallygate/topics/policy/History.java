package dev.tallygate.topics.policy;

import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Rewrite;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.KafkaCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The latest versions. What each one changed stays in Kafka, and is read when it is wanted. */
final class History {
  private static final int KEPT = 10_000;
  private static final int PART_CHARACTERS = 512 * 1024;
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(60);
  private static final Duration POLL = Duration.ofMillis(100);

  private record Located(Entry.Opening opening, long offset) {}

  private final KafkaCluster kafka;
  private final ConcurrentNavigableMap<Long, Located> versions = new ConcurrentSkipListMap<>();

  History(KafkaCluster kafka) {
    this.kafka = kafka;
  }

  void add(Entry.Opening opening, long offset) {
    versions.put(opening.revision().version(), new Located(opening, offset));
  }

  void forget(long version) {
    versions.remove(version);
  }

  List<Revision> revisions() {
    return versions.values().stream().map(each -> each.opening.revision()).toList();
  }

  /** The records that add a version to the history, and drop those that are then too old. */
  List<Entry> recording(Revision revision, PolicyState.Change change) {
    List<Entry> entries = new ArrayList<>();
    List<Rewrite> part = new ArrayList<>();
    long characters = 0;
    Iterator<Rewrite> rewrites =
        change.rewrites().filter(rewrite -> rewrite.key().section().isVersioned()).iterator();
    while (rewrites.hasNext()) {
      Rewrite rewrite = rewrites.next();
      part.add(rewrite);
      characters += rewrite.toString().length();
      if (characters > PART_CHARACTERS || !rewrites.hasNext()) {
        entries.add(new Entry.Undo(revision.version(), entries.size(), List.copyOf(part)));
        part.clear();
        characters = 0;
      }
    }
    entries.add(0, new Entry.Opening(revision, entries.size()));
    versions
        .headMap(revision.version() - KEPT, true)
        .forEach(
            (version, old) ->
                IntStream.range(Entries.OPENING, old.opening.parts())
                    .forEach(each -> entries.add(new Entry.Forgotten(version, each))));
    return entries;
  }

  /** Hands over what these versions changed, earliest first, for as long as more is wanted. */
  void read(long first, long last, Predicate<List<Rewrite>> wantsMore) {
    Located start = versions.get(first);
    Located end = versions.get(last);
    if (start == null || end == null) {
      throw Refusal.notFound(
          "version: is not in the history, which holds "
              + (versions.isEmpty()
                  ? "none yet"
                  : versions.firstKey() + " to " + versions.lastKey()));
    }
    long deadline = System.nanoTime() + READ_TIMEOUT.toNanos();
    Consumer<byte[], byte[]> consumer = Replica.consumer(kafka);
    try {
      consumer.seek(Replica.PARTITION, start.offset);
      while (System.nanoTime() - deadline < 0) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
          if (Entries.isUndo(record.key())
              && Entries.decode(record.key(), record.value()).orElse(null)
                  instanceof Entry.Undo undo
              && (!wantsMore.test(undo.rewrites())
                  || (undo.version() == last && undo.part() == end.opening.parts() - 1))) {
            return;
          }
        }
      }
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
    throw Refusal.unavailable(
        "the policy's history could not be read from Kafka in time; try again");
  }
}
