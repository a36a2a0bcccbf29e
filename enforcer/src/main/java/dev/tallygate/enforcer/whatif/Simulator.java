package dev.tallygate.enforcer.whatif;

import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.window.Window;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.LedgerScan;
import dev.tallygate.v1.SimulateRequest;
import dev.tallygate.v1.Simulation;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Answers {@code WhatIf.Simulate}. It blocks while it reads the ledger. */
public final class Simulator {
  private static final int USUAL_DAYS = 30;
  private static final int MAX_DAYS = 3660;
  private static final long LONGEST_WINDOW = Duration.ofDays(32).toMillis();
  private static final long SORTED_BYTES = 64L << 20;
  private static final Duration MAX_TIME = Duration.ofMinutes(10);

  private final KafkaCluster kafka;
  private final Supplier<PolicyState> policies;
  private final Clock clock;

  public Simulator(KafkaCluster kafka, Supplier<PolicyState> policies, Clock clock) {
    this.kafka = kafka;
    this.policies = policies;
    this.clock = clock;
  }

  public Simulation simulate(SimulateRequest request) {
    if (request.getDays() < 0 || request.getDays() > MAX_DAYS) {
      throw Refusal.invalid(
          "invalid_field", "days: is " + request.getDays() + "; expected 1 to " + MAX_DAYS);
    }
    if (request.getDocument().isBlank()) {
      throw Refusal.invalid(
          "missing_field", "document: is required; it is the draft policy as YAML or JSON");
    }
    long from =
        clock.millis()
            - Duration.ofDays(request.getDays() == 0 ? USUAL_DAYS : request.getDays()).toMillis();
    PolicyState state = policies.get();
    Policy draft = Policies.apply(state, request.getDocument(), from).policy();
    new FoldBarrier(kafka).await(Duration.ofMinutes(1));
    long to = clock.millis();
    long earliest = hasLastingLimit(draft) ? 0 : from - LONGEST_WINDOW;
    Replay replay = new Replay(draft, from, request.getCallsOnly());
    try (LedgerScan ledger = new LedgerScan(kafka)) {
      for (int partition : ledger.partitionsOf(request.getTeam())) {
        LedgerScan.Span span =
            ledger.since(partition, earliest - state.policy().settings().maxTimeAhead());
        new TimeOrder(SORTED_BYTES)
            .forEach(
                sorter ->
                    ledger.read(
                        span,
                        entry -> {
                          if (clock.millis() - to > MAX_TIME.toMillis()) {
                            throw new Refusal(
                                Refusal.Kind.TOO_LARGE,
                                "too_large",
                                "the replay takes more than "
                                    + MAX_TIME.toMinutes()
                                    + " minutes; name a team or fewer days");
                          }
                          if (entry.event().time() >= earliest
                              && (request.getTeam().isEmpty()
                                  || request.getTeam().equals(entry.event().team()))) {
                            sorter.accept(entry);
                          }
                          return true;
                        }),
                replay::next);
        replay.closeTeams();
      }
    }
    return replay.result(to);
  }

  /** Whether some limit never starts afresh, so that all history bears on it. */
  private static boolean hasLastingLimit(Policy policy) {
    return Stream.concat(Stream.of(policy.unlisted()), policy.teams().values().stream())
        .flatMap(team -> Stream.concat(Stream.of(team.limits()), team.users().values().stream()))
        .flatMap(List::stream)
        .anyMatch(
            limit ->
                limit.window() == Window.Untimed.NONE
                    && policy.metrics().kind(limit.metric()) != Metric.Kind.SLOT);
  }
}
