package dev.tallygate.server.command.files;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Policy;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Checks events as a server would, as far as that goes without its policy. */
final class Checker {
  private static final int MAX_METRICS = 1000;

  private final long now = System.currentTimeMillis();
  private final Map<String, Metric> undeclared = new TreeMap<>();
  private Policy policy = Policy.EMPTY;

  /**
   * The event's amounts as given, with those of a provider's response.
   *
   * @throws Refusal if no policy would accept it
   */
  Map<String, Amount> amounts(SentEvent event) {
    for (String name : event.quantities().keySet()) {
      if (policy.metrics().find(name) == null && undeclared.size() < MAX_METRICS) {
        // A level is the kind that takes the most values.
        undeclared.put(name, Metric.of(name, Metric.Kind.LEVEL));
        policy =
            new Policy(
                0,
                policy.settings(),
                Metrics.with(undeclared.values()),
                policy.meters(),
                policy.prices(),
                policy.teams(),
                policy.unlisted(),
                policy.adjustments(),
                policy.signals());
      }
    }
    EventDraft draft = event.draft();
    EventRules.accept(draft, Provenance.of(Origin.IMPORT), policy, now);
    return EventRules.given(draft, policy.metrics(), false);
  }

  /** The metrics seen that are not built in. */
  Set<String> undeclared() {
    return undeclared.keySet();
  }
}
