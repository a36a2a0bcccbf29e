package dev.tallygate.server.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tallygate.client.FailureMode;
import dev.tallygate.client.Tallygate;
import dev.tallygate.client.Usage;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.faults.History.Answer;
import dev.tallygate.topics.Topics;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.SettleRequest;
import dev.tallygate.v1.UsageEvent;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * Callers that never give up: each sends its call again under the same id until it is answered. A
 * team's callers share one user until that user's limit is spent, so that at any moment of a fault
 * some limit is being reached by several calls at once.
 */
final class Load implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(3);
  static final String POLICY =
      """
      default_plan: tight
      plans:
        tight:
          limits:
            consumed: {metric: %s, max: %d, per: user}
            reserved: {metric: %s, max: %d, per: user}
      """
          .formatted(History.CONSUMED, History.MAX, History.RESERVED, History.MAX);

  private static final int TEAMS = 12;
  private static final int CALLERS = 6;
  private static final int CALLS_PER_USER = 40;

  private final History history;
  private final Tallygate client;
  private final List<Remote> nodes = new ArrayList<>();
  private final KafkaProducer<String, String> kafka;
  private final List<Thread> callers = new ArrayList<>();
  private final long pace;
  private final AtomicLongArray numbers = new AtomicLongArray(TEAMS);

  /** For each team, when its latest answered decision was asked for. */
  private final AtomicLongArray answeredSince = new AtomicLongArray(TEAMS);

  private final AtomicLong failed = new AtomicLong();
  private final AtomicLong slowest = new AtomicLong();
  private volatile boolean stopping;
  private volatile boolean abandoned;

  Load(Cluster cluster, History history, long seed, int callsASecond) throws IOException {
    this.history = history;
    this.pace = TimeUnit.SECONDS.toNanos(TEAMS * CALLERS) / callsASecond;
    this.client = Tallygate.builder(cluster.urls(), Cluster.KEY, FailureMode.CLOSED).build();
    for (String url : cluster.urls()) {
      nodes.add(new Remote(URI.create(url), Cluster.KEY, null));
    }
    this.kafka =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", cluster.bootstrap()),
            new StringSerializer(),
            new StringSerializer());
    for (int i = 0; i < TEAMS * CALLERS; i++) {
      int team = i % TEAMS;
      answeredSince.set(team, System.nanoTime());
      Random random = new Random(seed * 1000 + i);
      callers.add(new Thread(() -> run(team, random), "caller-" + i));
    }
    callers.forEach(Thread::start);
  }

  private void run(int team, Random random) {
    List<Answer> allowed = new ArrayList<>();
    try {
      while (!stopping) {
        long started = System.nanoTime();
        Answer answer = call(team, random);
        history.add(answer);
        if (answer.allowed() && answer.metric().equals(History.CONSUMED)) {
          allowed.add(answer);
        }
        if (!allowed.isEmpty() && random.nextInt(20) == 0) {
          repeat(team, allowed.get(random.nextInt(allowed.size())));
        }
        LockSupport.parkNanos(started + pace - System.nanoTime());
      }
    } catch (RuntimeException e) {
      history.violation("a caller of team " + team + " ended with " + e);
    }
  }

  private Answer call(int team, Random random) {
    long number = numbers.getAndIncrement(team);
    long current = number / CALLS_PER_USER;
    // Some calls go back to a spent user, whom a node that had lost its state would admit again.
    String user = "u" + (random.nextInt(10) == 0 ? random.nextLong(current + 1) : current);
    Answer call =
        new Answer(
            "team-" + team,
            user,
            team + "-" + number,
            History.CONSUMED,
            1 + random.nextInt(3),
            true);
    int kind = random.nextInt(100);
    if (kind < 75) {
      return answered(
          call,
          History.CONSUMED,
          call.amount(),
          decide(team, () -> client.consume(usage(call, History.CONSUMED, call.amount())))
              .getAllowed());
    }
    if (kind < 88) {
      return reserveAndSettle(team, call, random);
    }
    report(call, random);
    return answered(call, History.REPORTED, call.amount(), true);
  }

  private static Answer answered(Answer call, String metric, long amount, boolean allowed) {
    return new Answer(call.team(), call.user(), call.id(), metric, amount, allowed);
  }

  private static Usage usage(Answer call, String metric, long amount) {
    return Usage.of(call.team()).user(call.user()).id(call.id()).quantity(metric, amount);
  }

  private void repeat(int team, Answer earlier) {
    Decision again =
        decide(team, () -> client.consume(usage(earlier, History.CONSUMED, earlier.amount())));
    if (!again.getAllowed() || !again.getDuplicate()) {
      history.violation("forgotten: " + earlier + " was sent again and got " + again);
    }
  }

  private Answer reserveAndSettle(int team, Answer call, Random random) {
    long held = 4 * call.amount();
    long used = held - random.nextInt(2);
    boolean allowed =
        decide(
                team,
                () ->
                    client
                        .reserve(usage(call, History.RESERVED, held).ttl(Duration.ofHours(1)))
                        .decision())
            .getAllowed();
    if (allowed) {
      // Without a user: the ledger has the right one only if the reservation was not forgotten.
      send(
          QuotaGrpc.getSettleMethod(),
          SettleRequest.newBuilder()
              .setTeam(call.team())
              .setId(call.id())
              .putQuantities(History.RESERVED, "" + used)
              .build(),
          random);
    }
    return answered(call, History.RESERVED, used, allowed);
  }

  /** By the API, by Kafka, or by both. */
  private void report(Answer call, Random random) {
    int routes = 1 + random.nextInt(3);
    if ((routes & 1) != 0) {
      UsageEvent event =
          UsageEvent.newBuilder()
              .setTeam(call.team())
              .setUser(call.user())
              .setId(call.id())
              .putQuantities(History.REPORTED, "" + call.amount())
              .build();
      assertThat(
              send(
                      IngestGrpc.getRecordMethod(),
                      RecordRequest.newBuilder().addEvents(event).build(),
                      random)
                  .getRejectedList())
          .isEmpty();
    }
    if ((routes & 2) != 0) {
      String json =
          "{\"team\": \"%s\", \"user\": \"%s\", \"id\": \"%s\", \"quantities\": {\"%s\": %d}}"
              .formatted(call.team(), call.user(), call.id(), History.REPORTED, call.amount());
      CompletableFuture<Optional<Exception>> stored = new CompletableFuture<>();
      kafka.send(
          new ProducerRecord<>(Topics.EVENTS, call.id(), json),
          (place, failure) -> stored.complete(Optional.ofNullable(failure)));
      stored
          .join()
          .ifPresent(failure -> history.violation("Kafka did not take " + call + ": " + failure));
    }
  }

  private Decision decide(int team, Supplier<Decision> ask) {
    while (!abandoned) {
      long asked = System.nanoTime();
      Decision decision = ask.get();
      if (!decision.getCode().equals(Tallygate.UNAVAILABLE)) {
        answeredSince.accumulateAndGet(team, asked, Math::max);
        slowest.accumulateAndGet(System.nanoTime() - asked, Math::max);
        return decision;
      }
      failed.incrementAndGet();
    }
    throw new IllegalStateException("no answer to a decision");
  }

  private <Q, R> R send(MethodDescriptor<Q, R> method, Q request, Random random) {
    while (!abandoned) {
      try {
        return nodes
            .get(random.nextInt(nodes.size()))
            .callAsync(method, request)
            .orTimeout(2, TimeUnit.SECONDS)
            .join();
      } catch (CompletionException e) {
        if (e.getCause() instanceof Refusal refusal && refusal.kind() != Refusal.Kind.UNAVAILABLE) {
          throw refusal;
        }
        LockSupport.parkNanos(pace);
      }
    }
    throw new IllegalStateException("no answer to " + request);
  }

  /**
   * Waits until every team has had a decision that it asked for from now on; returns the seconds.
   */
  double awaitAnswers() {
    long now = System.nanoTime();
    await("answers for every team")
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(20))
        .until(() -> IntStream.range(0, TEAMS).allMatch(team -> answeredSince.get(team) > now));
    return (System.nanoTime() - now) / 1e9;
  }

  void awaitCalls(long total) {
    await(total + " calls").atMost(PATIENCE.multipliedBy(2)).until(() -> calls() >= total);
  }

  long calls() {
    return history.answers().size();
  }

  /**
   * The calls that the Java client gave up on, at its default deadline, since this was last asked.
   */
  long takeFailures() {
    return failed.getAndSet(0);
  }

  /** The seconds that the slowest answered call took since this was last asked. */
  double takeSlowest() {
    return slowest.getAndSet(0) / 1e9;
  }

  /** Lets every call get its answer, so that the history has no open question. */
  void finish() {
    stopping = true;
    await("the last answers")
        .atMost(PATIENCE)
        .until(() -> callers.stream().noneMatch(Thread::isAlive));
  }

  @Override
  public void close() {
    stopping = true;
    abandoned = true;
    client.close();
    nodes.forEach(Remote::close);
    kafka.close(Duration.ZERO);
  }
}
