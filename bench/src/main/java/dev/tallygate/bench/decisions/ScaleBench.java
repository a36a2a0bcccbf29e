package dev.tallygate.bench.decisions;

import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Report;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload.Teams;
import dev.tallygate.server.embedded.Fsync;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** How batched Consume fares as history and the number of accounts grow. */
public final class ScaleBench {
  private ScaleBench() {}

  /** Two nodes alternate, because the machine's speed drifts while the larger history is made. */
  public static void history(Run run) throws IOException {
    Report report = run.report();
    int ids = run.size(10_000, 2_000_000);
    report.fact("history_ids", ids);
    Product product = new Product(run, Fsync.EVERY_SECOND, Product.WITHOUT_RECONCILER);
    Contender large = Contender.of(run, "10x", product);
    large.fill(Teams.SKEWED, 10L * ids);
    Contender small =
        Contender.of(run, "1x", new Product(run, Fsync.EVERY_SECOND, Product.WITHOUT_RECONCILER));
    small.fill(Teams.SKEWED, ids);
    // Long enough for most rounds to meet a compaction, which the median would otherwise hide.
    Duration round = Duration.ofSeconds(run.size(1, 20));
    DecisionsBench.alternate(
        List.of(small, large), each -> each.throughput("history", Teams.SKEWED, true, round));
    report.headline("throughput_at_10x", report.ratio("history.10x", "history.1x"));
    double calls = (double) large.calls();
    report.headline(
        "ledger_bytes_per_event", product.bytes("kafka/usage\\.ledger-.*\\.log") / calls);
    report.headline(
        "changelog_bytes_per_event", product.bytes("kafka/.*-receipts-changelog-.*\\.log") / calls);
    report.headline("store_bytes_per_event", product.bytes(".*/receipts/.*\\.sst") / calls);
  }

  /** The node ends if it runs out of heap, and the benchmark with it. */
  public static void memory(Run run) throws IOException {
    Product product = new Product(run, Fsync.EVERY_SECOND, Product.WITHOUT_RECONCILER);
    Contender contender = Contender.of(run, "tallygate", product);
    int users = run.size(10_000, 1_000_000);
    run.report().fact("active_users", users);
    contender.fill(Teams.MANY, users);
    for (int i = 0; i < Run.ROUNDS; i++) {
      contender.throughput("many_teams", Teams.MANY, true, Duration.ofSeconds(run.size(1, 10)));
    }
    run.report().headline("peak_resident_mb", product.program().peakResidentBytes() / 1e6);
  }
}
