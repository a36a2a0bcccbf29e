package dev.tallygate.bench.pipeline;

import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.local.Ports;
import dev.tallygate.topics.Topics;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.QuotaGrpc;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.producer.Producer;

/**
 * The time from a produced event to its effect on decisions. Among 10,000 events a second, each
 * hundredth is one token for a team whose counter is read every few milliseconds.
 */
final class Freshness implements AutoCloseable {
  private static final int RATE = 10_000;
  private static final int PROBE_EVERY = 100;
  private static final int PROBED_TEAM = -1;
  private static final long NANOS_APART = TimeUnit.SECONDS.toNanos(1) / RATE;
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final Workload workload;
  private final Producer<byte[], byte[]> producer;
  private final Remote remote;

  Freshness(Run run, Product product) throws IOException {
    workload = run.workload(Workload.Teams.SKEWED);
    producer = product.kafka().producer(Map.of());
    remote =
        new Remote(
            URI.create("http://" + Ports.LOOPBACK + ":" + product.port()), Product.KEY, null);
  }

  /** The 99th percentile in milliseconds, from when each probe was due. */
  double round(Duration time) {
    long probes = time.toSeconds() * RATE / PROBE_EVERY;
    long before = used();
    long start = System.nanoTime();
    CompletableFuture<Void> sending =
        CompletableFuture.runAsync(
            () -> produce(start, probes * PROBE_EVERY), task -> new Thread(task, "events").start());
    Histogram micros = new Histogram(3);
    for (long seen = 0; seen < probes; ) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
      long counted = used() - before;
      long elapsed = System.nanoTime() - start;
      if (counted > probes || elapsed > time.plus(PATIENCE).toNanos()) {
        throw new IllegalStateException(counted + " of " + probes + " probes were counted");
      }
      for (; seen < counted; seen++) {
        micros.recordValue((elapsed - seen * PROBE_EVERY * NANOS_APART) / 1_000);
      }
    }
    sending.join();
    return micros.getValueAtPercentile(99) / 1e3;
  }

  private void produce(long start, long events) {
    for (long i = 0; i < events; i++) {
      while (System.nanoTime() - start < i * NANOS_APART) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
      }
      Workload.Use use = workload.next();
      boolean probe = i % PROBE_EVERY == 0;
      producer.send(
          Events.record(
              Topics.EVENTS,
              new Workload.Use(
                  "fresh-" + use.id(),
                  probe ? PROBED_TEAM : use.teamNumber(),
                  use.user(),
                  probe ? 1 : use.tokens())));
    }
  }

  private long used() {
    return remote
        .call(
            QuotaGrpc.getGetLimitsMethod(),
            GetLimitsRequest.newBuilder().setTeam(Workload.team(PROBED_TEAM)).build())
        .getLimitsList()
        .stream()
        .filter(limit -> limit.getName().equals(Product.CHECKED))
        .mapToLong(limit -> Long.parseLong(limit.getUsed()))
        .sum();
  }

  @Override
  public void close() {
    remote.close();
    producer.close(Duration.ZERO);
  }
}
