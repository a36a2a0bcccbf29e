package dev.tallygate.reconciler.abuse;

import static dev.tallygate.reconciler.abuse.Watched.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.window.Period;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AbuseWatchTest {
  private static final String ACTING = "abuse: {act: true}\n";
  private static final long MINUTE = 60_000;
  private static final long HOUR = 60 * MINUTE;
  private static final Provenance CONSUMED = Provenance.of(Origin.CONSUME);
  private static final Event RUN = call("agent_runs", 1, Map.of("agent", "triage"), CONSUMED);

  private Watched watched = new Watched(ACTING);

  private static Event call(
      String metric, long amount, Map<String, String> dimensions, Provenance provenance) {
    return Watched.call("acme", "u7", dimensions, Map.of(metric, Amount.of(amount)), provenance);
  }

  private void repeat(int times, long from, long gap, Event call) {
    for (int i = 0; i < times; i++) {
      watched.bill(from + i * gap, call);
    }
  }

  private Adjustment onlyResponse(String pattern) {
    assertThat(watched.alerts).extracting(Alert::limit).containsExactly(pattern);
    assertThat(watched.responses).hasSize(1);
    return watched.responses.values().iterator().next();
  }

  @Test
  void theFiftiethRunOfAMinuteSuspendsThatAgentForAnHour() {
    repeat(49, START, 1200, RUN);
    assertThat(watched.alerts).isEmpty();

    watched.bill(START + 49 * 1200, RUN);

    Adjustment response = onlyResponse("agent_loop");
    assertThat(response.kind()).isEqualTo(Adjustment.Kind.SUSPENSION);
    assertThat(response.where()).isEqualTo(Map.of("agent", "triage"));
    assertThat(response.until() - response.from()).isEqualTo(HOUR);
    assertThat(response.review()).isTrue();
    assertThat(response.reauthenticate()).isTrue();
    assertThat(response.reason())
        .isEqualTo(
            "In team \"acme\", agent \"triage\" started or attempted 50 runs in 59s; the threshold is 50 in 1m.");
  }

  @Test
  void fortyEightRunsAMinuteGoOnForEver() {
    repeat(5000, START, 1250, RUN);
    assertThat(watched.alerts).isEmpty();
  }

  @Test
  void agentsAreCountedApart() {
    for (int i = 0; i < 400; i++) {
      watched.bill(START + i, call("agent_runs", 1, Map.of("agent", "a" + i % 10), CONSUMED));
    }
    assertThat(watched.alerts).isEmpty();
  }

  @Test
  void deniedAttemptsCountButRetriesOfTheSuspendedDoNot() {
    watched.audit(START, AuditRecord.Kind.DENIED, "anomaly_detected", RUN, 500);
    repeat(20, START, 10, RUN);
    assertThat(watched.alerts).isEmpty();

    watched.audit(START + 1000, AuditRecord.Kind.DENIED, "rate_limited", RUN, 30);

    onlyResponse("agent_loop");
  }

  @Test
  void anEpisodeHasOneFindingAndALiftedResponseCanReturn() {
    watched.take(Collections.nCopies(500, new LedgerEntry(1, START, RUN.at(START))), List.of());
    repeat(500, START, 10, RUN);
    onlyResponse("agent_loop");

    watched.liftAll();
    repeat(50, START + 5000, 10, RUN);

    assertThat(watched.alerts).extracting(Alert::id).hasSize(2).doesNotHaveDuplicates();
    assertThat(watched.suspensions()).hasSize(1);
  }

  @Test
  void findingsAreOnlyReportedUntilPolicySetsThemToAct() {
    watched = new Watched("{}");
    repeat(500, START, 10, RUN);

    assertThat(watched.responses).isEmpty();
    assertThat(watched.alerts)
        .singleElement()
        .extracting(Alert::message)
        .asString()
        .contains("Reported only");
  }

  @Test
  void importedAndLateHistoryTriggersNothing() {
    repeat(500, START, 1, RUN.with(Provenance.of(Origin.IMPORT)));
    watched.take(
        Collections.nCopies(
            500, new LedgerEntry(1, START, RUN.with(Provenance.of(Origin.EVENT)).at(START - HOUR))),
        List.of());
    assertThat(watched.alerts).isEmpty();
  }

  @Test
  void aResponseThatCannotBeStoredIsKeptUntilItCan() {
    watched.storeIsDown = true;
    repeat(50, START, 10, RUN);
    assertThatThrownBy(() -> watched.take(List.of(), List.of()))
        .hasMessageContaining("Kafka is away");
    assertThat(watched.alerts).isEmpty();

    watched.storeIsDown = false;
    watched.take(List.of(), List.of());

    onlyResponse("agent_loop");
  }

  @Test
  void everNewNamesCannotFillThePolicy() {
    for (int i = 0; i < 150; i++) {
      watched.bill(START + i, call("agent_runs", 50, Map.of("agent", "a" + i), CONSUMED));
    }
    assertThat(watched.alerts).hasSize(150);
    assertThat(watched.responses).hasSize(Response.MOST_PER_TEAM);
  }

  @Test
  void withNobodyNarrowerToBlameOnlyThatMetricOfTheTeamIsSuspended() {
    repeat(
        50,
        START,
        10,
        Watched.call("acme", null, Map.of(), Map.of("agent_runs", Amount.ONE), CONSUMED));

    assertThat(onlyResponse("agent_loop"))
        .extracting(Adjustment::where, Adjustment::metric)
        .containsExactly(Map.of(), "agent_runs");
  }

  @Test
  void anEmbassyFloodSuspendsItsPlatform() {
    Event update =
        call(
            "embassy.events_received",
            1,
            Map.of("platform", "grid", "agent", "relay"),
            Provenance.of(Origin.EVENT));
    repeat(9_999, START, 6, update);
    assertThat(watched.alerts).isEmpty();

    watched.bill(START + 9_999 * 6, update);

    assertThat(onlyResponse("embassy_flood").where()).isEqualTo(Map.of("platform", "grid"));
  }

  @Test
  void walletFailuresSuspendUntilLiftedAndNotifySecurity() {
    watched.audit(
        START,
        AuditRecord.Kind.DENIED,
        "quota_exceeded",
        call("wallet.tx", 1, Map.of(), CONSUMED),
        5);
    repeat(
        5,
        START,
        1000,
        call("wallet.tx", 1, Map.of("status", "failed"), Provenance.of(Origin.EVENT)));

    Adjustment response = onlyResponse("wallet_failures");
    assertThat(response.until()).isEqualTo(Period.NEVER);
    assertThat(response.where()).isEqualTo(Map.of("user", "u7"));
    assertThat(watched.alerts.get(0).kind()).isEqualTo(Alert.Kind.SECURITY);
  }

  @Test
  void aHundredWalletOperationsInTenMinutesAreUnusualChainActivity() {
    repeat(100, START, 5000, call("wallet.tx", 1, Map.of(), CONSUMED));
    assertThat(onlyResponse("chain_activity").kind()).isEqualTo(Adjustment.Kind.SUSPENSION);
  }

  @Test
  void theSameFingerprintAgainAndAgainIsALoop() {
    for (int i = 0; i < 100; i++) {
      watched.bill(START + i, call("requests", 1, Map.of("fingerprint", "prompt-" + i), CONSUMED));
    }
    assertThat(watched.alerts).isEmpty();

    repeat(20, START + 1000, 1000, call("requests", 1, Map.of("fingerprint", "same"), CONSUMED));

    onlyResponse("repeated_request");
  }

  @Test
  void hoardingLowersLimitsByATenthForAnHour() {
    for (int i = 0; i < 50; i++) {
      watched.audit(
          START + i, AuditRecord.Kind.EXPIRED, "", call("llm_tokens", 500, Map.of(), CONSUMED), 1);
    }
    assertThat(watched.alerts).isEmpty();

    for (int i = 0; i < 10; i++) {
      watched.audit(
          START + i * MINUTE,
          AuditRecord.Kind.EXPIRED,
          "",
          call("llm_tokens", 50_000, Map.of(), CONSUMED),
          1);
    }

    Adjustment response = onlyResponse("hoarding");
    assertThat(response)
        .extracting(Adjustment::kind, Adjustment::factor, Adjustment::review)
        .containsExactly(Adjustment.Kind.PENALTY, Amount.parse("0.9"), false);
    assertThat(response.until() - response.from()).isEqualTo(HOUR);
  }

  @Test
  void onlyAnUnbrokenRunOfMaximumsCounts() {
    Event maximum = call("llm_tokens", 2000, Map.of(), CONSUMED.askingMaximum());
    repeat(19, START, 1000, maximum);
    watched.bill(START + 20_000, call("llm_tokens", 700, Map.of(), CONSUMED));
    repeat(19, START + 21_000, 1000, maximum);
    assertThat(watched.alerts).isEmpty();

    watched.bill(START + MINUTE, maximum);

    onlyResponse("always_maximum");
  }

  @Test
  void burstsOnBothSidesOfThreeResetsAreFoundAndEvenUseIsNot() {
    watched =
        new Watched(
            ACTING
                + "teams: {acme: {limits: {hourly: {metric: requests, max: 100, window: hour}}}}");
    repeat(1000, START - 10 * HOUR, 36_000, call("requests", 1, Map.of(), CONSUMED));
    for (int reset = 2; reset <= 6; reset += 2) {
      assertThat(watched.alerts).isEmpty();
      repeat(
          4, START + reset * HOUR - 2 * MINUTE, MINUTE, call("requests", 45, Map.of(), CONSUMED));
    }
    onlyResponse("window_edge");
  }

  @Test
  void tenAddressesAtOnceSuspendTheUserAndTenOverADayDoNot() {
    for (long gap : List.of(HOUR, 1000L)) {
      assertThat(watched.alerts).isEmpty();
      long from = watched.clock.millis() + HOUR;
      for (int i = 0; i < 10; i++) {
        watched.bill(
            from + i * gap,
            call(
                "requests",
                1,
                Map.of("agent", "triage"),
                new Provenance(Origin.CONSUME, 1, false, false, "192.0.2." + i, "", null)));
      }
    }
    assertThat(onlyResponse("many_addresses").where()).isEqualTo(Map.of("user", "u7"));
  }

  @Test
  void aSpikeIsMeasuredAgainstTheCulpritsOwnPast() {
    Event request = call("requests", 1, Map.of(), CONSUMED);
    repeat(1200, START, 3000, request);
    repeat(90, START + HOUR, 100, request);
    assertThat(watched.alerts).isEmpty();

    repeat(20, START + HOUR + 10_000, 100, request);

    assertThat(onlyResponse("spike").reason())
        .contains("used 100 requests", "5 times its recent peak of 20 in 1m");
  }

  @Test
  void policyChangesAThresholdAndSwitchesAPatternOff() {
    watched =
        new Watched(
            "abuse: {act: true, patterns: {agent_loop: {threshold: 5, score: 0.8}, chain_activity: {enabled: false}}}");
    repeat(500, START, 10, call("wallet.tx", 1, Map.of(), CONSUMED));
    repeat(5, START + 5000, 10, RUN);

    assertThat(onlyResponse("agent_loop").until()).isEqualTo(Period.NEVER);
  }

  @Test
  void theAzureTraceAtItsOwnPaceSuspendsNobody() throws IOException {
    Path folder = Path.of(System.getProperty("tallygate.data", ""), "azure");
    assumeTrue(Files.isDirectory(folder), "needs -Dtallygate.data=DIR with azure");
    List<String> rows = Files.readAllLines(folder.resolve("AzureLLMInferenceTrace_code.csv"));
    for (String row : rows.subList(1, rows.size())) {
      String[] cells = row.split(",", -1);
      Amount input = Amount.parse(cells[1]);
      Amount output = Amount.parse(cells[2]);
      watched.bill(
          LocalDateTime.parse(cells[0].replace(' ', 'T')).toInstant(ZoneOffset.UTC).toEpochMilli(),
          Watched.call(
              "azure",
              "u1",
              Map.of("agent", "code"),
              Map.of(
                  "requests",
                  Amount.ONE,
                  "llm_tokens_input",
                  input,
                  "llm_tokens_output",
                  output,
                  "llm_tokens",
                  input.plus(output)),
              CONSUMED));
    }

    assertThat(rows).hasSize(8_820);
    assertThat(watched.responses).isEmpty();
    assertThat(watched.alerts).isEmpty();
  }
}
