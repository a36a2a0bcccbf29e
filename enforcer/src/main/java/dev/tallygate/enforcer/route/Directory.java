package dev.tallygate.enforcer.route;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Where each partition's owner was last known to be. It is looked up again when that proves wrong.
 */
public final class Directory {
  private static final long LOOK_UP_EVERY = Duration.ofMillis(100).toNanos();

  private final Supplier<CompletableFuture<Map<Integer, String>>> lookUp;
  private final Map<Integer, String> addresses = new ConcurrentHashMap<>();
  private CompletableFuture<Void> latest = completedFuture(null);
  private long latestAt = System.nanoTime() - LOOK_UP_EVERY;

  public Directory(Supplier<CompletableFuture<Map<Integer, String>>> lookUp) {
    this.lookUp = lookUp;
  }

  /** Empty if it is not known. */
  String address(int partition) {
    return addresses.getOrDefault(partition, "");
  }

  /** Never fails, and keeps what it knew of a partition that is between owners. */
  synchronized CompletableFuture<Void> refresh() {
    if (latest.isDone() && System.nanoTime() - latestAt >= LOOK_UP_EVERY) {
      latestAt = System.nanoTime();
      latest = lookUp.get().exceptionally(failure -> Map.of()).thenAccept(addresses::putAll);
    }
    return latest;
  }
}
