package dev.tallygate.reconciler.abuse;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Adjustments;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.HandClock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The abuse watch on a test clock, with a policy that takes its responses. */
public final class Watched {
  static final long START = Instant.parse("2026-03-02T09:00:00Z").toEpochMilli();

  public final List<Alert> alerts = new ArrayList<>();
  public final Map<String, Adjustment> responses = new LinkedHashMap<>();
  final HandClock clock = new HandClock(START);
  boolean storeIsDown;

  private final AbuseWatch watch =
      new AbuseWatch(() -> this.policy, this::adjust, this::raise, clock);
  private Policy policy;

  public Watched(String yaml) {
    policy = Policies.parse(yaml, START);
  }

  public static Event call(
      String team,
      String user,
      Map<String, String> dimensions,
      Map<String, Amount> quantities,
      Provenance provenance) {
    return new Event(
        new Identity(team, "", "id"),
        user,
        0,
        quantities,
        dimensions,
        Map.of(),
        Map.of(),
        0,
        provenance);
  }

  /** Bills a call at a time. */
  public void bill(long time, Event call) {
    clock.set(time);
    take(List.of(new LedgerEntry(1, time, call.at(time))), List.of());
  }

  public void audit(long time, AuditRecord.Kind kind, String code, Event call, long count) {
    clock.set(time);
    take(
        List.of(),
        List.of(
            new AuditRecord(kind, time, call.at(time), call.quantities(), code, "", "", count)));
  }

  void take(List<LedgerEntry> entries, List<AuditRecord> audits) {
    watch.take(entries, audits);
  }

  void liftAll() {
    responses.clear();
    republish();
  }

  public List<Adjustment> suspensions() {
    return responses.values().stream()
        .filter(response -> response.kind() == Adjustment.Kind.SUSPENSION)
        .toList();
  }

  private CompletableFuture<Void> adjust(Adjustment adjustment) {
    if (storeIsDown) {
      return failedFuture(Refusal.unavailable("Kafka is away"));
    }
    responses.put(adjustment.id(), adjustment);
    republish();
    return completedFuture(null);
  }

  private void republish() {
    policy =
        new Policy(
            policy.version(),
            policy.settings(),
            policy.metrics(),
            policy.meters(),
            policy.prices(),
            policy.teams(),
            policy.unlisted(),
            new Adjustments(responses.values()),
            policy.signals());
  }

  private CompletableFuture<Void> raise(Alert alert) {
    alerts.add(alert);
    return completedFuture(null);
  }
}
