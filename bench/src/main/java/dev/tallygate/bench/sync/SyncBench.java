package dev.tallygate.bench.sync;

import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Program;
import dev.tallygate.bench.run.Report;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.sync.Sync;
import dev.tallygate.server.Main;
import dev.tallygate.server.local.Connection;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Formats;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;

/**
 * The sync from the ledger into the four aggregate tables, against COPY of the same rows into them.
 */
public final class SyncBench {
  private static final List<String> TABLES =
      List.of("usage_detail", "usage_hourly", "usage_daily", "usage_monthly");
  private static final int DAYS = 3;
  private static final List<String> METRICS =
      List.of("requests", "llm_tokens", "llm_tokens_input", "llm_tokens_output");

  /** A row for each day and metric in three tables, and one for each metric in the monthly one. */
  private static final int ROWS_FOR_A_TEAM = (3 * DAYS + 1) * METRICS.size();

  private SyncBench() {}

  public static void measure(Run run) throws IOException {
    Path home = run.directory("infra");
    Path data = home.resolve("data");
    Connection connection =
        Product.ready(
            run.own(
                Program.java(
                    home,
                    Main.class,
                    "infra",
                    "--data=" + data,
                    "--kafka-port=0",
                    "--postgres-port=0")),
            data);
    KafkaCluster kafka = run.own(Product.connect(connection));
    Database database = run.own(Database.open(Objects.requireNonNull(connection.jdbc())));
    Sync sync = run.own(new Sync(kafka, database, () -> Policy.EMPTY, List::of, Clock.systemUTC()));
    int rows = run.size(40_000, 1_000_000);
    writeLedger(kafka, run.workload(Workload.Teams.HOT), rows / ROWS_FOR_A_TEAM);
    Report report = run.report();
    report.fact("sync_rows", rows);
    for (int round = 0; round <= Run.ROUNDS; round++) {
      sync.restart();
      long start = System.nanoTime();
      sync.aggregates().advanceTo(sync.aggregates().bounds().end());
      double synced = (System.nanoTime() - start) / 1e9;
      double copied = copyAgain(database, sync, rows);
      if (round > 0) {
        report.round("sync_seconds.tallygate", synced);
        report.round("sync_seconds.copy", copied);
      }
    }
    report.headline("sync_vs_copy", report.ratio("sync_seconds.tallygate", "sync_seconds.copy"));
  }

  private static void writeLedger(KafkaCluster kafka, Workload workload, int teams) {
    long first =
        LocalDate.now(ZoneOffset.UTC)
            .minusMonths(1)
            .withDayOfMonth(1)
            .atStartOfDay(ZoneOffset.UTC)
            .toInstant()
            .toEpochMilli();
    long[] sequences = new long[kafka.partitions()];
    try (Producer<byte[], byte[]> producer = kafka.producer(Map.of())) {
      for (int i = 0; i < teams * DAYS; i++) {
        Workload.Use use = workload.next();
        String team = Workload.team(i % teams);
        long time = first + Duration.ofDays(i / teams).toMillis();
        Map<String, Amount> quantities =
            METRICS.stream()
                .collect(Collectors.toMap(metric -> metric, metric -> Amount.of(use.tokens())));
        Event event =
            new Event(
                new Identity(team, "", use.id()),
                use.user(),
                time,
                quantities,
                Map.of(),
                Map.of(),
                Map.of(),
                0,
                Provenance.of(Origin.EVENT));
        int partition = Topics.partitionOf(team, kafka.partitions());
        LedgerEntry entry = new LedgerEntry(++sequences[partition], time, event);
        producer.send(
            new ProducerRecord<>(
                Topics.LEDGER,
                partition,
                Formats.BUILT_IN.ledger().key(entry),
                Formats.BUILT_IN.ledger().encode(entry)));
      }
    }
  }

  /**
   * Reads the rows into memory, empties the tables, and gives the seconds that copying them back
   * takes.
   */
  private static double copyAgain(Database database, Sync sync, int expected) {
    Map<String, ByteArrayOutputStream> dumps = new LinkedHashMap<>();
    TABLES.forEach(table -> dumps.put(table, new ByteArrayOutputStream()));
    long rows =
        copy(
            database,
            (copier, table) ->
                copier.copyOut("copy (table " + table + ") to stdout", dumps.get(table)));
    if (rows != expected) {
      throw new IllegalStateException("the sync wrote " + rows + " rows, not " + expected);
    }
    sync.restart();
    long start = System.nanoTime();
    copy(
        database,
        (copier, table) ->
            copier.copyIn(
                "copy " + table + " from stdin",
                new ByteArrayInputStream(Objects.requireNonNull(dumps.get(table)).toByteArray())));
    return (System.nanoTime() - start) / 1e9;
  }

  private interface TableCopy {
    long rows(CopyManager copier, String table) throws SQLException, IOException;
  }

  private static long copy(Database database, TableCopy copy) {
    return database.transaction(
        connection -> {
          // Or a trigger would note each row as an edit by hand.
          Sql.execute(connection, "set local tallygate.writing = on");
          long rows = 0;
          for (String table : TABLES) {
            try {
              rows += copy.rows(connection.unwrap(PGConnection.class).getCopyAPI(), table);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
          return rows;
        });
  }
}
