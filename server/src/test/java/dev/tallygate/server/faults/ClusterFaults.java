package dev.tallygate.server.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.server.faults.History.Answer;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.ServerProcess;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.LimitStatus;
import dev.tallygate.v1.QuotaGrpc;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Breaks a cluster under load, again and again, and then checks all that its clients were told. */
class ClusterFaults {
  private static final int FAULTS = Integer.getInteger("faults.count", 20);
  private static final int CALLS = Integer.getInteger("faults.calls", 200_000);
  private static final int RATE = Integer.getInteger("faults.rate", 1200);
  private static final long SEED = Long.getLong("faults.seed", 1);
  private static final int SHOWN = 20;

  private final History history = new History();
  @TempDir Path home;

  @Test
  void noLimitIsPassedNothingIsLostAndNothingCountsTwice() throws IOException {
    Random random = new Random(SEED);
    try (Cluster cluster = new Cluster(home, "cluster")) {
      cluster.start(Load.POLICY);
      try (Load load = new Load(cluster, history, SEED, RATE)) {
        load.awaitCalls(2000);
        for (int i = 0; i < FAULTS; i++) {
          Fault fault = Fault.values()[i % Fault.values().length];
          double seconds = fault.inflict(cluster, load, random);
          load.awaitAnswers();
          load.awaitCalls(load.calls() + 500 + random.nextInt(500));
          cluster.report(
              "fault %d, %s: all teams answered after %.1f s; %d calls so far",
              i + 1, fault, seconds, load.calls());
        }
        load.awaitCalls(CALLS);
        load.finish();
      }
      check(cluster);
    }
  }

  @Test
  void theJavaClientSeesNoFailedCallThroughARollingRestart() throws IOException {
    try (Cluster cluster = new Cluster(home, "rolling")) {
      cluster.start(Load.POLICY);
      long failures = 0;
      try (Load load = new Load(cluster, history, SEED, RATE / 2)) {
        load.awaitCalls(3000);
        load.awaitAnswers();
        load.takeFailures();
        load.takeSlowest();
        for (ServerProcess node : cluster.nodes()) {
          node.stop();
          node.start();
          load.awaitAnswers();
          long failed = load.takeFailures();
          failures += failed;
          cluster.report(
              "restarted a node: %d failed calls, the slowest answer took %.1f s",
              failed, load.takeSlowest());
        }
        load.awaitCalls(load.calls() + 2000);
        load.finish();
        failures += load.takeFailures();
      }
      check(cluster);
      assertThat(failures).as("failed calls").isZero();
    }
  }

  private void check(Cluster cluster) throws IOException {
    Map<List<String>, Long> daily = new HashMap<>();
    cluster.readLedger(
        entry -> {
          Event event = entry.event();
          event
              .quantities()
              .forEach(
                  (metric, amount) -> {
                    history.entry(
                        event.team(), event.user(), event.identity().id(), metric, amount.toLong());
                    daily.merge(
                        List.of(
                            event.team(),
                            metric,
                            LocalDate.ofInstant(Instant.ofEpochMilli(event.time()), ZoneOffset.UTC)
                                .toString()),
                        amount.toLong(),
                        Long::sum);
                  });
        });
    List<String> violations = history.violations();
    long denied = history.answers().stream().filter(answer -> !answer.allowed()).count();
    cluster.report(
        "seed %d: %d calls, %d of them denied; %d limits filled exactly; %d violations",
        SEED, history.answers().size(), denied, history.full(), violations.size());
    assertThat(violations.stream().limit(SHOWN))
        .as("%d violations, seed %d", violations.size(), SEED)
        .isEmpty();
    assertThat(denied).as("denials, without which no limit was put to the test").isPositive();
    cluster.any().post("/v1/sync", "{}").ok();
    assertThat(
            cluster.any().sql("select team_id, metric, day, value from usage_daily").stream()
                .collect(
                    Collectors.toMap(row -> row.subList(0, 3), row -> Long.valueOf(row.get(3)))))
        .as("usage_daily")
        .isEqualTo(daily);
    history.answers().stream()
        .filter(answer -> answer.metric().equals(History.CONSUMED))
        .limit(300)
        .forEach(answer -> checkCounter(cluster, answer));
    Endpoint.Result recount = cluster.any().cli("reconcile", "--full");
    assertThat(recount.exit()).as(recount.out() + recount.err()).isZero();
  }

  private void checkCounter(Cluster cluster, Answer answer) {
    assertThat(
            cluster
                .any()
                .call(
                    QuotaGrpc.getGetLimitsMethod(),
                    GetLimitsRequest.newBuilder()
                        .setTeam(answer.team())
                        .setUser(answer.user())
                        .build())
                .getLimitsList())
        .as("the live counter of %s", answer.account())
        .extracting(LimitStatus::getMetric, LimitStatus::getUsed)
        .contains(tuple(History.CONSUMED, "" + history.used(answer)));
  }
}
