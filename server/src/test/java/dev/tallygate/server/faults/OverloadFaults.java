package dev.tallygate.server.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.v1.CallResult;
import dev.tallygate.v1.ConsumeBatchRequest;
import dev.tallygate.v1.ConsumeBatchResponse;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import io.grpc.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Offers a cluster twice what it can take. */
class OverloadFaults {
  private static final Duration FLOOD =
      Duration.ofSeconds(Integer.getInteger("faults.seconds", 60));
  private static final Duration TRIAL = Duration.ofSeconds(15);
  private static final int BATCH = 200;
  private static final int TEAMS = 12;

  /** Enough to keep every node busy, and too few to fill a queue. */
  private static final int TRIAL_BATCHES = 36;

  /** The nodes are slow until the JIT has settled, so the best of several trials counts. */
  private static final int TRIALS = 6;

  /** Bounds the sender should the nodes stop answering; the test then fails. */
  private static final int MAX_OPEN_BATCHES = 5000;

  private static final String POLICY =
      "default_plan: wide\nplans: {wide: {limits: {day: {metric: requests, max: 1000000000, window: day}}}}";

  /** By the number of the call, which is its id. */
  private final BitSet allowed = new BitSet();

  private final Map<String, Long> refused = new ConcurrentHashMap<>();
  private int batches;
  @TempDir Path home;

  @Test
  void atTwiceTheSustainableLoadMemoryStaysBoundedAndTheNodesRecover() throws Exception {
    try (Cluster cluster = new Cluster(home, "overload")) {
      cluster.start(POLICY);
      double sustained = 0;
      for (int i = 0; i < TRIALS; i++) {
        sustained = Math.max(sustained, saturate(cluster));
      }
      cluster.report("sustained %.0f calls a second", sustained);

      refused.clear();
      int before = allowedCount();
      long started = System.nanoTime();
      int offered = offer(cluster, MAX_OPEN_BATCHES, FLOOD, 2 * sustained);
      double seconds = (System.nanoTime() - started) / 1e9;
      cluster.report(
          "offered %.0f calls a second for %d s: %d allowed, refused %s; all were answered after %.1f s",
          (double) offered / FLOOD.toSeconds(),
          FLOOD.toSeconds(),
          allowedCount() - before,
          refused,
          seconds);
      assertThat((double) offered)
          .as("calls offered")
          .isGreaterThan(1.9 * sustained * FLOOD.toSeconds());
      assertThat(refused.keySet()).containsExactly("UNAVAILABLE");

      long ended = System.nanoTime();
      await("a batch allowed whole by every node")
          .atMost(Load.PATIENCE)
          .until(
              () ->
                  Stream.generate(() -> send(cluster).join())
                      .limit(cluster.nodes().size())
                      .allMatch(count -> count == BATCH));
      cluster.report(
          "every node allowed a whole batch %.1f s later", (System.nanoTime() - ended) / 1e9);
      for (ServerProcess node : cluster.nodes()) {
        assertThat(node.log()).doesNotContain("OutOfMemoryError");
        cluster.report(
            "heap of a node: %.0f MB used of at most %.0f MB",
            Cluster.metric(node, "jvm_memory_used_bytes.*\"heap\"") / 1e6,
            Cluster.metric(node, "jvm_memory_max_bytes.*\"heap\"") / 1e6);
      }

      BitSet counted = new BitSet();
      cluster.readLedger(
          entry -> {
            int number = Integer.parseInt(entry.event().identity().id());
            assertThat(counted.get(number)).as("call %d is in the ledger twice", number).isFalse();
            counted.set(number);
          });
      cluster.report("%d calls allowed, %d in the ledger", allowedCount(), counted.cardinality());
      allowed.andNot(counted);
      assertThat(allowedCount()).as("allowed calls that the ledger lacks").isZero();
    }
  }

  /** The calls a second that are allowed when the sender waits for its answers. */
  private double saturate(Cluster cluster) throws InterruptedException {
    int before = allowedCount();
    long started = System.nanoTime();
    offer(cluster, TRIAL_BATCHES, TRIAL, Double.POSITIVE_INFINITY);
    return (allowedCount() - before) * 1e9 / (System.nanoTime() - started);
  }

  /** Sends at a rate for a time, waits for the answers, and returns how many calls it sent. */
  private int offer(Cluster cluster, int mostOpen, Duration time, double callsASecond)
      throws InterruptedException {
    Semaphore open = new Semaphore(mostOpen);
    long started = System.nanoTime();
    int sent = 0;
    while (System.nanoTime() - started < time.toNanos()) {
      LockSupport.parkNanos(started + (long) (sent * 1e9 / callsASecond) - System.nanoTime());
      assertThat(open.tryAcquire(Load.PATIENCE.toSeconds(), TimeUnit.SECONDS))
          .as("an answer")
          .isTrue();
      send(cluster).thenRun(open::release);
      sent += BATCH;
    }
    assertThat(open.tryAcquire(mostOpen, Load.PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .as("all answers")
        .isTrue();
    return sent;
  }

  /** Sends a batch to the next node, and gives the number of its calls that were allowed. */
  private CompletableFuture<Integer> send(Cluster cluster) {
    int first = batches * BATCH;
    ConsumeBatchRequest.Builder request = ConsumeBatchRequest.newBuilder();
    for (int number = first; number < first + BATCH; number++) {
      request.addCalls(
          QuotaRequest.newBuilder()
              .setTeam("team-" + number % TEAMS)
              .setId("" + number)
              .putQuantities("requests", "1"));
    }
    return cluster
        .nodes()
        .get(batches++ % cluster.nodes().size())
        .endpoint()
        .remote()
        .callAsync(QuotaGrpc.getConsumeBatchMethod(), request.build())
        .handle(
            (response, failure) -> {
              if (failure != null) {
                refused.merge(
                    failure instanceof Refusal refusal ? refusal.kind().name() : failure.toString(),
                    (long) BATCH,
                    Long::sum);
                return 0;
              }
              return take(first, response);
            });
  }

  private synchronized int take(int first, ConsumeBatchResponse response) {
    for (int i = 0; i < BATCH; i++) {
      CallResult result = response.getResults(i);
      if (result.getDecision().getAllowed()) {
        allowed.set(first + i);
      } else {
        refused.merge(
            result.hasError()
                ? Status.fromCodeValue(result.getError().getStatus()).getCode().name()
                : result.getDecision().getCode(),
            1L,
            Long::sum);
      }
    }
    return allowed.get(first, first + BATCH).cardinality();
  }

  private synchronized int allowedCount() {
    return allowed.cardinality();
  }
}
