package dev.tallygate.enforcer;

import com.google.protobuf.StringValue;
import dev.tallygate.aggregator.format.LogFormat;
import dev.tallygate.enforcer.owner.KafkaDecisions;
import dev.tallygate.enforcer.route.Codec;
import dev.tallygate.enforcer.route.Question;
import dev.tallygate.enforcer.route.Router;
import dev.tallygate.ledger.decision.Ruling;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/** Has every partition make its counters again from the ledger, and waits until all serve again. */
final class Rebuilds {
  private static final Duration PATIENCE = Duration.ofHours(6);
  private static final Duration FOLD_WAIT = Duration.ofMinutes(1);

  private final KafkaCluster kafka;
  private final KafkaDecisions log;
  private final Router router;
  private final Question<StringValue, StringValue> ping;

  Rebuilds(KafkaCluster kafka, KafkaDecisions log, Router router) {
    this.kafka = kafka;
    this.log = log;
    this.router = router;
    Codec<StringValue> codec = Codec.of(StringValue.parser());
    ping =
        router.serve(
            new Question<>(
                "ping",
                codec,
                codec,
                StringValue::getValue,
                (team, owner) ->
                    owner.submit(team.getValue(), (books, policy, now) -> Ruling.of(team))));
  }

  void run() {
    requireWholeLedger();
    List<Integer> partitions = IntStream.range(0, kafka.partitions()).boxed().toList();
    // Not on this thread, which is interrupted when the node stops.
    CompletableFuture.supplyAsync(
            () ->
                partitions.stream()
                    .map(number -> log.partition(number).append(LogFormat.marker(true), true))
                    .toList())
        .thenCompose(Router::all)
        .join();
    FoldBarrier barrier = new FoldBarrier(kafka);
    barrier.await(FOLD_WAIT);
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (int partition : partitions) {
      StringValue team =
          IntStream.iterate(0, i -> i + 1)
              .mapToObj(Integer::toString)
              .filter(name -> Topics.partitionOf(name, kafka.partitions()) == partition)
              .map(StringValue::of)
              .findFirst()
              .orElseThrow();
      while (!router.ask(ping, team).handle((reply, failure) -> failure == null).join()) {
        LockSupport.parkNanos(Duration.ofMillis(200).toNanos());
        if (System.nanoTime() > deadline || Thread.currentThread().isInterrupted()) {
          throw Refusal.unavailable(
              "the rebuild goes on, but this node has stopped waiting for it");
        }
      }
    }
    // An owner's marker follows the end of its rebuild, so the commit of one covers the other.
    barrier.await(FOLD_WAIT);
  }

  private void requireWholeLedger() {
    Map<TopicPartition, OffsetSpec> starts = new HashMap<>();
    IntStream.range(0, kafka.partitions())
        .forEach(
            number -> starts.put(new TopicPartition(Topics.LEDGER, number), OffsetSpec.earliest()));
    if (kafka
        .admin()
        .listOffsets(starts)
        .all()
        .toCompletionStage()
        .toCompletableFuture()
        .join()
        .values()
        .stream()
        .anyMatch(start -> start.offset() > 0)) {
      throw Refusal.conflict(
          "ledger_trimmed",
          "retention has deleted the start of the ledger, so rebuilt counters would lack levels and lifetime totals");
    }
  }
}
