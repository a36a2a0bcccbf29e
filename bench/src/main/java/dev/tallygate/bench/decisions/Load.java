package dev.tallygate.bench.decisions;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.v1.ConsumeBatchRequest;
import dev.tallygate.v1.ConsumeBatchResponse;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.GetLimitsResponse;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/**
 * Sends Consume to one server, and remembers what it was allowed. Any other answer fails the round.
 */
final class Load implements AutoCloseable {
  /** Calls in one ConsumeBatch. */
  static final int BATCH = 100;

  private static final int OPEN_CALLS = 256;
  private static final int OPEN_BATCHES = 16;
  private static final int CHECKED_TEAMS = 1_000;
  private static final long PATIENCE_MINUTES = 30;

  private final GrpcConnection connection;
  private final long[] allowedTokens = new long[CHECKED_TEAMS];
  private volatile long calls;

  Load(int port) {
    connection = new GrpcConnection(port);
  }

  /** How many it has sent in all. */
  long calls() {
    return calls;
  }

  /** Keeps a fixed number of calls open for a time. */
  void saturate(Workload workload, boolean batched, Duration time) {
    long end = System.nanoTime() + time.toNanos();
    saturate(workload, batched, sent -> System.nanoTime() - end < 0);
  }

  /** Goes on for as long as the condition holds of the number sent in all. */
  void saturate(Workload workload, boolean batched, LongPredicate more) {
    List<CompletableFuture<Void>> lanes =
        Stream.generate(CompletableFuture<Void>::new)
            .limit(batched ? OPEN_BATCHES : OPEN_CALLS)
            .toList();
    connection.execute(
        () ->
            lanes.forEach(
                lane -> repeat(() -> batched ? sendBatch(workload) : send(workload), more, lane)));
    await(lanes);
  }

  private void repeat(
      Supplier<CompletableFuture<Void>> call, LongPredicate more, CompletableFuture<Void> done) {
    if (!more.test(calls)) {
      done.complete(null);
      return;
    }
    call.get()
        .whenComplete(
            (answer, failure) -> {
              if (failure == null) {
                repeat(call, more, done);
              } else {
                done.completeExceptionally(failure);
              }
            });
  }

  /** Microseconds from when each call was due, whether or not earlier ones had been answered. */
  Histogram pace(Workload workload, int callsASecond, Duration time) {
    Histogram micros = new Histogram(3);
    List<CompletableFuture<Void>> answers = new ArrayList<>();
    long start = System.nanoTime();
    for (long i = 0; i < callsASecond * time.toSeconds(); i++) {
      long due = start + i * TimeUnit.SECONDS.toNanos(1) / callsASecond;
      while (System.nanoTime() - due < 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      CompletableFuture<Workload> turn = new CompletableFuture<>();
      answers.add(
          turn.thenCompose(this::send)
              .thenRun(() -> micros.recordValue((System.nanoTime() - due) / 1_000)));
      connection.execute(() -> turn.complete(workload));
    }
    await(answers);
    return micros;
  }

  private CompletableFuture<Void> send(Workload workload) {
    return connection
        .call(QuotaGrpc.getConsumeMethod(), next(workload))
        .thenAccept(reply -> requireAllowed(parse(Decision.parser(), reply)));
  }

  private CompletableFuture<Void> sendBatch(Workload workload) {
    ConsumeBatchRequest.Builder batch = ConsumeBatchRequest.newBuilder();
    for (int i = 0; i < BATCH; i++) {
      batch.addCalls(next(workload));
    }
    return connection
        .call(QuotaGrpc.getConsumeBatchMethod(), batch.build())
        .thenAccept(
            reply -> {
              ConsumeBatchResponse response = parse(ConsumeBatchResponse.parser(), reply);
              for (int i = 0; i < BATCH; i++) {
                if (response.getResults(i).hasError()) {
                  throw new IllegalStateException(
                      "a call failed: " + response.getResults(i).getError().getMessage());
                }
                requireAllowed(response.getResults(i).getDecision());
              }
            });
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the connection's thread writes.
  private QuotaRequest next(Workload workload) {
    Workload.Use use = workload.next();
    calls++;
    if (use.teamNumber() < CHECKED_TEAMS) {
      allowedTokens[use.teamNumber()] += use.tokens();
    }
    return use.request();
  }

  private static void requireAllowed(Decision decision) {
    if (!decision.getAllowed() || decision.getDuplicate() || decision.getLimitsCount() != 3) {
      throw new IllegalStateException(
          "expected a new call allowed by three limits, and got " + decision);
    }
  }

  /**
   * Fails unless the server has counted exactly what it allowed, for each of the first 1,000 teams.
   */
  void checkTotals() {
    List<CompletableFuture<Void>> checks = new ArrayList<>();
    for (int team = 0; team < CHECKED_TEAMS; team++) {
      String name = Workload.team(team);
      String expected = Long.toString(allowedTokens[team]);
      CompletableFuture<GetLimitsRequest> turn = new CompletableFuture<>();
      checks.add(
          turn.thenCompose(request -> connection.call(QuotaGrpc.getGetLimitsMethod(), request))
              .thenAccept(
                  reply -> {
                    if (parse(GetLimitsResponse.parser(), reply).getLimitsList().stream()
                        .noneMatch(
                            limit ->
                                limit.getName().equals(Product.CHECKED)
                                    && limit.getUsed().equals(expected))) {
                      throw new IllegalStateException(
                          name + " was allowed " + expected + " tokens, and its counter differs");
                    }
                  }));
      connection.execute(() -> turn.complete(GetLimitsRequest.newBuilder().setTeam(name).build()));
    }
    await(checks);
  }

  private static void await(List<CompletableFuture<Void>> all) {
    CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new))
        .orTimeout(PATIENCE_MINUTES, TimeUnit.MINUTES)
        .join();
  }

  private static <T> T parse(Parser<T> parser, byte[] reply) {
    try {
      return parser.parseFrom(reply);
    } catch (InvalidProtocolBufferException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    connection.close();
  }
}
