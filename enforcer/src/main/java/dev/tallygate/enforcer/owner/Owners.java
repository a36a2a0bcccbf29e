package dev.tallygate.enforcer.owner;

import dev.tallygate.aggregator.Ownership;
import dev.tallygate.aggregator.partition.Partition;
import dev.tallygate.ledger.policy.Policy;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Owner} for each partition that this node folds, and the threads that they decide on.
 */
public final class Owners implements Ownership, AutoCloseable {
  private static final long TICK_MILLIS = 200;

  private final AtomicReferenceArray<@Nullable Owner> owners;
  private final KafkaDecisions log;
  private final Supplier<Policy> policies;
  private final Clock clock;
  private final Notices notices;
  private final List<ExecutorService> deciders = new ArrayList<>();

  public Owners(
      int partitions,
      KafkaDecisions log,
      Supplier<Policy> policies,
      Clock clock,
      Notices notices,
      ScheduledExecutorService timer) {
    this.owners = new AtomicReferenceArray<>(partitions);
    this.log = log;
    this.policies = policies;
    this.clock = clock;
    this.notices = notices;
    for (int i = 0;
        i < Math.max(1, Math.min(partitions, Runtime.getRuntime().availableProcessors() / 2));
        i++) {
      String name = "decider-" + i;
      // An owner has at most one task waiting, beside its ticks.
      deciders.add(
          new ThreadPoolExecutor(
              1,
              1,
              0,
              TimeUnit.SECONDS,
              new LinkedBlockingQueue<>(),
              task -> new Thread(task, name),
              new ThreadPoolExecutor.DiscardPolicy()));
    }
    timer.scheduleWithFixedDelay(
        () -> all().forEach(Owner::tick), TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    timer.scheduleWithFixedDelay(notices::flush, 1, 1, TimeUnit.SECONDS);
  }

  @Override
  public void gained(int number, Partition partition) {
    owners.set(
        number,
        new Owner(
            partition,
            log.partition(number),
            policies,
            clock::millis,
            deciders.get(number % deciders.size()),
            notices::take));
  }

  @Override
  public void lost(int number) {
    Owner owner = owners.getAndSet(number, null);
    if (owner != null) {
      owner.close();
    }
  }

  public @Nullable Owner of(int partition) {
    return owners.get(partition);
  }

  public List<Owner> all() {
    return IntStream.range(0, owners.length())
        .mapToObj(owners::get)
        .filter(Objects::nonNull)
        .toList();
  }

  @Override
  public void close() {
    // Not interrupted, since a decider may be writing to the embedded broker's log.
    deciders.forEach(ExecutorService::shutdown);
    notices.flush();
  }
}
