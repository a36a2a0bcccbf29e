package dev.tallygate.server.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The count and latency of one route by outcome. Both labels come from fixed sets. */
final class CallMetrics {
  private static final Duration[] BUCKETS =
      IntStream.of(1, 2, 5, 10, 25, 50, 100, 250, 1_000, 5_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final MeterRegistry registry;
  private final String route;
  private final Map<Integer, Timer> timers = new ConcurrentHashMap<>();

  CallMetrics(MeterRegistry registry, String route) {
    this.registry = registry;
    this.route = route;
  }

  /** Records a call under its HTTP status or, for gRPC, the status that HTTP would have had. */
  void record(int status, long startNanos) {
    Timer timer = timers.get(status);
    if (timer == null) {
      timer = timers.computeIfAbsent(status, this::timer);
    }
    timer.record(System.nanoTime() - startNanos, TimeUnit.NANOSECONDS);
  }

  private Timer timer(int status) {
    return Timer.builder("tallygate.calls")
        .description("Calls answered, by route and status")
        .tags("route", route, "status", Integer.toString(status))
        .serviceLevelObjectives(BUCKETS)
        .register(registry);
  }
}
