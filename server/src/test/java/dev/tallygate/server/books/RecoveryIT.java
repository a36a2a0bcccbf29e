package dev.tallygate.server.books;

import static dev.tallygate.server.books.Usage.event;
import static dev.tallygate.server.books.Usage.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.nightly.Nightly;
import dev.tallygate.reconciler.nightly.NightlyStep;
import dev.tallygate.reconciler.nightly.Schedule;
import dev.tallygate.reconciler.sync.Sync;
import dev.tallygate.server.embedded.EmbeddedPostgres;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Ports;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Format;
import dev.tallygate.topics.format.Formats;
import dev.tallygate.v1.ReconciliationRun;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** What the books survive, on a node whose Postgres the tests may stop and drop. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RecoveryIT {
  private static final Duration OUTAGE =
      Duration.ofSeconds(Long.getLong("tallygate.outageSeconds", 0));
  private static final List<String> TABLES =
      List.of(
          "usage_daily",
          "usage_hourly",
          "usage_monthly",
          "usage_daily_by_user",
          "usage_daily_by_dimension",
          "usage_levels_daily",
          "usage_events",
          "decisions_daily",
          "decision_audit",
          "policy_changes");
  private static final Resources RESOURCES = new Resources();

  @TempDir static Path home;
  private static DataDirectory postgresData;
  private static int postgresPort;
  private static EmbeddedPostgres postgres;
  private static TestNode node;
  private static KafkaCluster kafka;

  private final String team = Endpoint.team("recovery");

  @BeforeAll
  static void start() throws IOException {
    postgresData = RESOURCES.add(DataDirectory.open(home.resolve("postgres")));
    postgresPort = Ports.free();
    postgres = EmbeddedPostgres.start(postgresData, postgresPort);
    RESOURCES.add(() -> postgres.close());
    node = RESOURCES.add(TestNode.start(home.resolve("node"), "--postgres", postgres.jdbc()));
    kafka = RESOURCES.add(KafkaCluster.connect(node.connection().kafka(), Map.of(), 0));
  }

  @AfterAll
  static void stop() {
    RESOURCES.close();
  }

  private List<String> total() {
    return lines(
        node, "select sum(value) from usage_daily where team_id = ? and metric = 'requests'", team);
  }

  private void limit(int max) {
    node.put(
            "/v1/teams/" + team,
            "limits: {all: {metric: requests, max: %d, window: 31d, anchor: change}}"
                .formatted(max))
        .ok();
  }

  /** The nightly job as another node would run it, with its clock so many days ahead. */
  private static Nightly otherNode(int daysAhead, String policy, NightlyStep step) {
    Clock clock = Clock.offset(Clock.systemUTC(), Duration.ofDays(daysAhead));
    Policy parsed = Policies.parse(policy, clock.millis());
    Database database = RESOURCES.add(Database.open(node.connection().jdbc()));
    Supplier<CompletableFuture<Void>> unexpected =
        () -> CompletableFuture.failedFuture(new AssertionError("drift"));
    return new Nightly(
        kafka,
        database,
        RESOURCES.add(new Sync(kafka, database, () -> parsed, List::of, clock)),
        () -> parsed,
        new Nightly.Hooks(unexpected, alert -> unexpected.get(), List.of(step)),
        clock);
  }

  @Test
  void decisionsGoOnWhilePostgresIsDownAndTheTablesCatchUpExactly() throws IOException {
    limit(1_000_000);
    Usage.consume(node, team, "").ok();
    Usage.sync(node);
    AtomicLong requests = new AtomicLong(1);

    postgres.close();
    try {
      await()
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(10))
          .during(OUTAGE)
          .atMost(OUTAGE.plusMinutes(2))
          .until(
              () -> {
                Usage.consume(node, team, "").ok();
                Usage.send(node, event(team, Instant.now(), "requests", 2));
                return requests.addAndGet(3) > 150;
              });
      Endpoint.Reply history = node.get("/v1/usage");
      assertThat(history.status()).isEqualTo(503);
      assertThat(history.body()).contains("Postgres is unavailable");
    } finally {
      postgres = EmbeddedPostgres.start(postgresData, postgresPort);
    }

    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(() -> assertThat(total()).containsExactly(requests.toString()));
    assertThat(Usage.reconcile(node).get("status").asText()).isEqualTo("clean");
    assertThat(
            lines(
                node,
                "select sum((quantities ->> 'requests')::numeric) from usage_events where team_id = ?",
                team))
        .containsExactly(requests.toString());
    System.out.printf("%d requests were counted across the outage%n", requests.get());
  }

  @Test
  void aDroppedDatabaseIsRebuiltAsItWas() throws SQLException {
    limit(2);
    String who = ", \"user\": \"ann\", \"dimensions\": {\"route\": \"a\"}";
    assertThat(Stream.generate(() -> Usage.consume(node, team, who).status()).limit(2))
        .containsOnly(200);
    Usage.send(
        node,
        event(team, "2025-01-31T10:00:00Z", "cost", "0.000000000001", who),
        event(team, "2025-02-01T10:30:00Z", "storage.bytes_retained", 7),
        "{\"id\": \"wrong\", \"team\": \"" + team + "\", \"quantities\": {\"agent_runs\": 8}}");
    node.post(
            "/v1/void",
            "{\"team\": \"" + team + "\", \"id\": \"wrong\", \"reason\": \"a mistake\"}")
        .ok();
    Usage.sync(node);
    Supplier<List<List<String>>> tables =
        () ->
            TABLES.stream()
                .map(table -> lines(node, "select t::text from " + table + " t order by 1"))
                .toList();
    List<List<String>> before = tables.get();
    assertThat(before).noneMatch(List::isEmpty);

    try (var owner =
        DriverManager.getConnection(
            node.connection().jdbc().replace("/tallygate?", "/postgres?"))) {
      Sql.execute(owner, "drop database tallygate with (force)");
    }
    Endpoint.Result rebuild = node.cli("rebuild");

    assertThat(rebuild.exit()).as(rebuild.err()).isZero();
    assertThat(tables.get()).isEqualTo(before);
    assertThat(
            lines(
                node.get("/v1/teams/" + team + "/limits").ok().get("limits"),
                "/used",
                "/remaining"))
        .containsExactly("2 0");
    try (var analyst = node.analyst()) {
      assertThat(Sql.<Long>one(analyst, "select count(*) from usage_daily", row -> row.getLong(1)))
          .isEqualTo(before.get(0).size());
    }
  }

  @Test
  void liveCountersThatDifferFromTheLedgerAreReportedAndRebuilt() {
    Usage.send(node, event(team, "2025-03-01T00:10:00Z", "requests", 14));
    Usage.reconcile(node);
    List<Amount> hours = new ArrayList<>(Collections.nCopies(DayTotals.HOURS, Amount.ZERO));
    hours.set(0, Amount.of(50));
    DayTotals wrong = new DayTotals(team, LocalDate.of(2025, 3, 1), 0, Map.of("requests", hours));
    Format<DayTotals> totals = Formats.BUILT_IN.totals();
    try (var producer = kafka.producer(Map.of())) {
      var unused =
          producer.send(
              new ProducerRecord<>(
                  totals.topic(),
                  Topics.partitionOf(team, kafka.partitions()),
                  totals.key(wrong),
                  totals.encode(wrong)));
    }

    assertThat(
            lines(
                Usage.reconcile(node).get("findings"),
                "/place",
                "/expected",
                "/found",
                "/repaired"))
        .containsExactly("counters 14 50 true");

    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () -> assertThat(node.get("/v1/alerts?kind=drift").ok().get("alerts")).hasSize(1));
  }

  @Test
  void aNodeTouchesNothingInANewDatabaseWhileAnotherMigratesIt() throws IOException, SQLException {
    try (var connection = DriverManager.getConnection(postgres.jdbc())) {
      Sql.execute(connection, "create database together");
    }
    String jdbc = postgres.jdbc().replaceFirst("/\\w+\\?", "/together?");
    String waiting =
        """
        select count(*) > 0 from pg_locks
        where locktype = 'advisory' and not granted and objid = hashtext('migrations')::oid""";
    String begun = "select to_regclass('tallygate_migrations') is not null";
    try (var other = DriverManager.getConnection(jdbc);
        Database database = Database.open(jdbc)) {
      CompletableFuture<Void> migration =
          Sql.alone(
              other,
              "migrations",
              held -> {
                CompletableFuture<Void> started = CompletableFuture.runAsync(database::migrate);
                await().until(() -> started.isDone() || holds(held, waiting));
                assertThat(holds(held, begun)).isFalse();
                return started;
              });

      migration.join();
      assertThat(holds(other, begun)).isTrue();
    }
  }

  private static boolean holds(Connection connection, String query) throws SQLException {
    return Sql.one(connection, query, row -> row.getBoolean(1));
  }

  @Test
  void missedNightsAreOneRunOnOneNodeAndItsCostFollowsWhatChanged() {
    Usage.reconcile(node);
    Usage.send(node, event(team, "2025-03-01T00:10:00Z", "requests", 1));
    Schedule schedule = new Schedule(LocalTime.now(ZoneOffset.UTC).minusHours(1));

    List<CompletableFuture<Optional<ReconciliationRun>>> runs =
        Stream.generate(() -> otherNode(3, "{}", now -> {}))
            .limit(2)
            .map(
                nightly ->
                    CompletableFuture.supplyAsync(
                        () -> nightly.runIfDue(schedule), task -> new Thread(task).start()))
            .toList();

    assertThat(runs.stream().flatMap(run -> run.join().stream()))
        .singleElement()
        .extracting(
            ReconciliationRun::getStatus,
            ReconciliationRun::getEntriesRecounted,
            ReconciliationRun::getDaysChecked)
        .containsExactly("clean", 1L, 1L);
  }

  @Test
  void aRunThatLosesItsConnectionIsCarriedOnByTheNext() {
    Usage.send(node, event(team, "2025-03-01T00:10:00Z", "requests", 3));
    Nightly doomed =
        otherNode(
            1,
            "{}",
            now ->
                node.sql(
                    """
        select pg_terminate_backend(pid, 10000) from pg_locks
        where locktype = 'advisory' and granted and objid = hashtext('nightly')::oid"""));

    assertThatThrownBy(() -> doomed.run(Nightly.Kind.FULL))
        .hasMessageContaining("Postgres is unavailable");
    Usage.reconcile(node);

    assertThat(lines(node, "select status from reconciliation_runs order by id desc limit 2"))
        .containsExactly("clean", "interrupted");
    assertThat(total()).containsExactly("3");
  }

  /** Last, because no rebuild can undo it. */
  @Test
  @Order(Integer.MAX_VALUE)
  void retentionTakesEventsAndLeavesTheAggregates() {
    Usage.consume(node, team, "").ok();
    Usage.sync(node);

    otherNode(40, "retention: 35d", now -> {}).run(Nightly.Kind.MANUAL);

    assertThat(lines(node, "select count(*) from usage_events")).containsExactly("0");
    assertThat(node.get("/v1/ledger?team=" + team).ok().get("entries")).isEmpty();
    assertThat(node.cli("reconcile", "--full").exit()).isZero();
    assertThat(total()).containsExactly("1");
  }
}
