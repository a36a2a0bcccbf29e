package dev.tallygate.server.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.local.Connection;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.ReconcileRequest;
import dev.tallygate.v1.ReconciliationGrpc;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.RecordResponse;
import dev.tallygate.v1.RequestOverrideRequest;
import dev.tallygate.v1.SyncRequest;
import dev.tallygate.v1.UsageEvent;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.net.URLEncoder;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;

/** What {@code tallygate demo} does with a node, step by step. */
public final class Demo {
  private static final int BATCH = 2_500;
  private static final Duration INTO_THE_MONTH = Duration.ofDays(23);

  private final Connection connection;
  private final Remote node;
  private final PrintWriter out;

  public Demo(Connection connection, Remote node, PrintWriter out) {
    this.connection = connection;
    this.node = node;
    this.out = out;
  }

  /** The policy file that the node starts with. */
  public static String policy(Instant now) throws IOException {
    try (InputStream file = requireNonNull(Demo.class.getResourceAsStream("policy.yaml"))) {
      return new String(file.readAllBytes(), UTF_8)
          .replace(
              "BILLING_DAY", now.truncatedTo(ChronoUnit.DAYS).minus(INTO_THE_MONTH).toString());
    }
  }

  public void loadHistory(Instant now) {
    List<UsageEvent> events = History.until(now);
    for (List<UsageEvent> batch : Lists.partition(events, BATCH)) {
      RecordResponse stored =
          node.call(
              IngestGrpc.getRecordMethod(),
              RecordRequest.newBuilder().addAllEvents(batch).setImported(true).build());
      if (stored.getRejectedCount() > 0) {
        throw new IllegalStateException(
            "The generated history was rejected: " + stored.getRejected(0).getMessage());
      }
    }
    out.printf(
        Locale.ROOT,
        "Recorded %,d generated events: %d days of %d teams.%n",
        events.size(),
        History.DAYS,
        Customer.ALL.size());
  }

  /** Takes a new team exactly to its limit. */
  public void showDecisions() {
    out.printf("%nTeam sandbox is on the trial plan, with 10,000 llm_tokens a day:%n");
    int id = 0;
    for (int tokens : new int[] {4_000, 4_000, 4_000, 2_000, 1}) {
      Decision decision =
          node.call(
              QuotaGrpc.getConsumeMethod(),
              QuotaRequest.newBuilder()
                  .setTeam("sandbox")
                  .setSource("demo")
                  .setId("trial-" + ++id)
                  .putDimensions("model", "gpt-4o")
                  .putQuantities("llm_tokens_input", Integer.toString(tokens))
                  .build());
      String detail =
          decision.getAllowed()
              ? Amount.parse(decision.getLimits(0).getRemaining()).grouped() + " left"
              : decision.getMessage();
      out.printf(
          Locale.ROOT,
          "  consume %,5d  %-7s  %s%n",
          tokens,
          decision.getAllowed() ? "allowed" : "denied",
          detail);
    }
  }

  /** Reads the newest day back from Postgres, as an analyst would. */
  public void showDailyRows() throws SQLException {
    node.call(ReconciliationGrpc.getSyncMethod(), SyncRequest.getDefaultInstance());
    String query =
        """
        SELECT team_id, metric, value, day FROM usage_daily
        WHERE day = (SELECT max(day) FROM usage_daily) AND metric IN ('llm_tokens', 'cost')
        ORDER BY team_id, metric""";
    String layout = "  %-11s %-11s %14s  %s%n";
    out.printf("%n%s;%n", query);
    out.printf(layout, "team_id", "metric", "value", "day");
    try (var database = DriverManager.getConnection(connection.jdbc());
        Statement statement = database.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      while (rows.next()) {
        out.printf(
            layout,
            rows.getString(1),
            rows.getString(2),
            Amount.of(rows.getBigDecimal(3)),
            rows.getString(4));
      }
    }
  }

  /** Starts the live traffic, which runs until the result is closed, and says where to watch it. */
  public AutoCloseable goLive() {
    node.call(
        AdminGrpc.getRequestOverrideMethod(),
        RequestOverrideRequest.newBuilder()
            .setTeam("analytics")
            .setLimit("tokens-month")
            .setJustification("The quarterly report runs this week.")
            .build());
    out.printf(
        "%nConsole, signed in:  %s/console/#key=%s%n",
        connection.url(), URLEncoder.encode(requireNonNull(connection.adminKey()), UTF_8));
    out.printf("SQL, read-only:      psql '%s'%n", connection.postgres());
    out.printf(
        "%nLive traffic is running, and an agent is about to run away. Ctrl-C stops the demo and deletes its data.%n");
    return new Traffic(node, out).start();
  }

  /** Runs the nightly job, which checks the totals and finds the burst in the history. */
  public void reconcile() {
    node.call(
        ReconciliationGrpc.getReconcileMethod(),
        ReconcileRequest.newBuilder().setFull(true).build());
  }
}
