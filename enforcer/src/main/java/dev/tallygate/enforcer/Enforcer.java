package dev.tallygate.enforcer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.tallygate.aggregator.Aggregator;
import dev.tallygate.aggregator.Members;
import dev.tallygate.aggregator.Ownership;
import dev.tallygate.enforcer.owner.KafkaDecisions;
import dev.tallygate.enforcer.owner.Notices;
import dev.tallygate.enforcer.owner.Owner;
import dev.tallygate.enforcer.owner.Owners;
import dev.tallygate.enforcer.quota.DecisionMetrics;
import dev.tallygate.enforcer.quota.QuotaService;
import dev.tallygate.enforcer.route.Directory;
import dev.tallygate.enforcer.route.Peers;
import dev.tallygate.enforcer.route.Router;
import dev.tallygate.internal.PeerRequest;
import dev.tallygate.internal.PeerResponse;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.topics.Appender;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Publisher;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** Answers calls for any team. It owns partitions only if it is given to an {@link Aggregator}. */
public final class Enforcer implements AutoCloseable {
  private static final long GAUGE_SECONDS = 15;

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "enforcer-timer"));
  private final Owners owners;
  private final Router router;
  private final QuotaService quota;
  private final Bookkeeper bookkeeper;
  private final ExecutorService waiting =
      new ThreadPoolExecutor(
          4,
          4,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(256),
          task -> new Thread(task, "bookkeeper"));

  /** Records the breaker's penalties through {@code adjust}. */
  public Enforcer(
      KafkaCluster kafka,
      Appender appender,
      Publisher publisher,
      Supplier<Policy> policies,
      Function<Adjustment, CompletableFuture<Void>> adjust,
      Peers peers,
      Clock clock,
      MeterRegistry metrics) {
    KafkaDecisions log = new KafkaDecisions(appender, clock);
    Notices notices =
        new Notices(
            publisher::audit,
            trip ->
                CompletableFuture.allOf(
                    publisher.alert(trip.alert()),
                    trip.penalty() == null ? completedFuture(null) : adjust.apply(trip.penalty())));
    owners = new Owners(kafka.partitions(), log, policies, clock, notices, timer);
    router =
        new Router(
            kafka.partitions(),
            owners,
            new Directory(() -> Members.addresses(kafka.admin())),
            peers,
            policies);
    DecisionMetrics decisions = new DecisionMetrics(metrics);
    timer.scheduleWithFixedDelay(
        () -> decisions.refresh(clock.instant()), GAUGE_SECONDS, GAUGE_SECONDS, TimeUnit.SECONDS);
    quota = new QuotaService(router, policies, clock, decisions);
    bookkeeper =
        new Bookkeeper(router, new Rebuilds(kafka, log, router), new FoldBarrier(kafka), waiting);
    gauge(
        metrics,
        "tallygate.decisions.queued",
        "Calls that wait for their turn to be decided",
        Owner::waitingCalls);
    gauge(metrics, "tallygate.reservations.open", "Open reservations", Owner::openReservations);
    gauge(
        metrics,
        "tallygate.partitions.owned",
        "Partitions whose calls this node decides",
        owner -> owner.isServing() ? 1 : 0);
  }

  private void gauge(
      MeterRegistry metrics, String name, String description, ToIntFunction<Owner> value) {
    Gauge.builder(name, () -> owners.all().stream().mapToInt(value).sum())
        .description(description)
        .register(metrics);
  }

  public Ownership ownership() {
    return owners;
  }

  public QuotaService quota() {
    return quota;
  }

  public Bookkeeper bookkeeper() {
    return bookkeeper;
  }

  /** Answers what another node has passed on. */
  public CompletableFuture<PeerResponse> answer(PeerRequest request) {
    return router.answer(request);
  }

  /** Whether every partition that this node folds has been taken over. */
  public boolean isServing() {
    return owners.all().stream().allMatch(Owner::isServing);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    waiting.shutdownNow();
    owners.close();
  }
}
