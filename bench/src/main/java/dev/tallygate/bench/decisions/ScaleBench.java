package dev.tallygate.bench.decisions;

import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Report;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload.Teams;
import dev.tallygate.server.embedded.Fsync;
import java.io.IOException;
import java.time.Duration;

/** How batched Consume fares as history and the number of accounts grow. */
public final class ScaleBench {
  private ScaleBench() {}

  public static void history(Run run) throws IOException {
    Product product = new Product(run, Fsync.EVERY_SECOND, Product.WITHOUT_RECONCILER);
    Contender contender = Contender.of(run, "tallygate", product);
    Report report = run.report();
    int ids = run.size(40_000, 2_000_000);
    report.fact("history_ids", ids);
    for (int times : new int[] {1, 10}) {
      contender.fill(Teams.SKEWED, (long) ids * times);
      for (int i = 0; i < Run.ROUNDS; i++) {
        contender.throughput(
            "history_" + times + "x", Teams.SKEWED, true, Duration.ofSeconds(run.size(1, 5)));
      }
    }
    report.headline(
        "throughput_at_10x", report.ratio("history_10x.tallygate", "history_1x.tallygate"));
    double calls = (double) contender.calls();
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
    int users = run.size(50_000, 1_000_000);
    run.report().fact("active_users", users);
    contender.fill(Teams.MANY, users);
    for (int i = 0; i < Run.ROUNDS; i++) {
      contender.throughput("many_teams", Teams.MANY, true, Duration.ofSeconds(run.size(1, 10)));
    }
    run.report().headline("peak_resident_mb", product.program().peakResidentBytes() / 1e6);
  }
}
