package dev.tallygate.bench.pipeline;

import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Program;
import dev.tallygate.bench.run.Report;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.server.embedded.Fsync;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import dev.tallygate.topics.format.In;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;

/** Events from Kafka into counters, against {@link DslBaseline} on the same broker. */
public final class PipelineBench {
  private PipelineBench() {}

  public static void measure(Run run) throws Exception {
    Product product = new Product(run, Fsync.EVERY_SECOND, Product.WITHOUT_RECONCILER);
    KafkaCluster kafka = product.kafka();
    kafka
        .admin()
        .createTopics(
            Stream.of(DslBaseline.INPUT, DslBaseline.WINDOWS, DslBaseline.MONTHS)
                .map(name -> new NewTopic(name, kafka.partitions(), kafka.replication()))
                .toList())
        .all()
        .get();
    Path home = run.directory("baseline");
    Report report = run.report();
    int events = run.size(50_000, 600_000);
    try (Program baseline =
            run.own(
                Program.java(
                    home,
                    DslBaseline.class,
                    "" + kafka.config().get("bootstrap.servers"),
                    home.toString()));
        Pipeline ours =
            new Pipeline(
                run,
                kafka,
                Topics.EVENTS,
                Topics.TOTALS,
                value -> Formats.BUILT_IN.totals().decode(value).total(Workload.TOKENS).toLong());
        Pipeline theirs =
            new Pipeline(
                run,
                kafka,
                DslBaseline.INPUT,
                DslBaseline.MONTHS,
                PipelineBench::tokensOfAllMonths)) {
      for (int i = 0; i < run.size(1, 2); i++) {
        ours.round(events);
        theirs.round(events);
      }
      // These rounds differ by a third, so the median of three is unsteady.
      for (int i = 0; i < run.size(Run.ROUNDS, 7); i++) {
        baseline.settle();
        Duration before = product.program().cpu();
        report.round("pipeline.tallygate", ours.round(events));
        report.round(
            "pipeline.tallygate.cpu_us",
            product.program().cpu().minus(before).toNanos() / 1e3 / events);
        product.program().settle();
        before = product.program().cpu().plus(baseline.cpu());
        report.round("pipeline.dsl", theirs.round(events));
        report.round(
            "pipeline.dsl.cpu_us",
            product.program().cpu().plus(baseline.cpu()).minus(before).toNanos() / 1e3 / events);
      }
    }
    report.headline("pipeline_vs_dsl", report.ratio("pipeline.tallygate", "pipeline.dsl"));
    try (Freshness freshness = new Freshness(run, product)) {
      freshness.round(Duration.ofSeconds(run.size(2, 5)));
      for (int i = 0; i < Run.ROUNDS; i++) {
        report.round("freshness.p99_ms", freshness.round(Duration.ofSeconds(run.size(2, 10))));
      }
    }
    report.headline("freshness_p99_ms", report.median("freshness.p99_ms"));
  }

  private static long tokensOfAllMonths(byte[] value) {
    return new In(value)
        .amounts().entrySet().stream()
            .filter(total -> total.getKey().endsWith(" " + Workload.TOKENS))
            .mapToLong(total -> total.getValue().toLong())
            .sum();
  }
}
