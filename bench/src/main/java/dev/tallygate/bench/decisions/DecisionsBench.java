package dev.tallygate.bench.decisions;

import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Report;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload.Teams;
import dev.tallygate.server.embedded.Fsync;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Consume against the Redis baseline at both durabilities, and against a call that does nothing.
 */
public final class DecisionsBench {
  private final Run run;
  private final Duration round;
  private final Duration warmUp;

  private DecisionsBench(Run run) {
    this.run = run;
    round = Duration.ofSeconds(run.size(1, 10));
    warmUp = Duration.ofSeconds(run.size(3, 60));
  }

  public static void measure(Run run) throws IOException {
    DecisionsBench bench = new DecisionsBench(run);
    bench.compare(Fsync.EVERY_SECOND);
    bench.compare(Fsync.ALWAYS);
    bench.alone(Contender.nothing(run, "nothing"));
    if (!run.isQuick()) {
      bench.alone(
          Contender.of(
              run,
              "with_reconciler",
              new Product(run, Fsync.EVERY_SECOND, Product.WITHOUT_RECONCILER + ",reconciler")));
      bench.alone(
          Contender.of(
              run,
              "broker_apart",
              new Product(run, Fsync.EVERY_SECOND, Product.WITHOUT_RECONCILER, true)));
    }
    Report report = run.report();
    report.headline("consume_vs_redis", ratios(report, "unary", "unary").min().orElseThrow());
    report.headline("batched_vs_redis", ratios(report, "batched", "unary").min().orElseThrow());
    report.headline("p99_vs_redis", ratios(report, "p99_ms", "p99_ms").max().orElseThrow());
  }

  private static DoubleStream ratios(Report report, String figure, String baseline) {
    return Stream.of(Fsync.values())
        .mapToDouble(
            fsync -> report.ratio(figure + ".tallygate_" + fsync, baseline + ".redis_" + fsync));
  }

  private void compare(Fsync fsync) throws IOException {
    try (Contender redis = Contender.redis(run, "redis_" + fsync, fsync);
        Contender product =
            Contender.of(
                run, "tallygate_" + fsync, new Product(run, fsync, Product.WITHOUT_RECONCILER))) {
      List<Contender> both = List.of(product, redis);
      both.forEach(each -> each.warm(Teams.SKEWED, false, warmUp));
      alternate(both, each -> each.throughput("unary", Teams.SKEWED, false, round));
      latency(both);
      both.forEach(each -> each.warm(Teams.SKEWED, true, round));
      alternate(both, each -> each.throughput("batched", Teams.SKEWED, true, round));
      if (!run.isQuick()) {
        alternate(both, each -> each.throughput("hot_team", Teams.HOT, false, round));
      }
    }
  }

  private void alone(Contender contender) {
    try (contender) {
      contender.warm(Teams.SKEWED, false, warmUp);
      alternate(List.of(contender), each -> each.throughput("unary", Teams.SKEWED, false, round));
      latency(List.of(contender));
    }
  }

  /** A light load takes paths that a full one does not, and those need their own warm-up. */
  private void latency(List<Contender> contenders) {
    contenders.forEach(each -> each.pace(round));
    alternate(contenders, each -> each.latency(round));
  }

  static void alternate(List<Contender> contenders, Consumer<Contender> round) {
    for (int i = 0; i < Run.ROUNDS; i++) {
      contenders.forEach(round);
    }
  }
}
