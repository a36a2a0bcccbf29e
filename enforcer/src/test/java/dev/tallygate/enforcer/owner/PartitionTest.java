package dev.tallygate.enforcer.owner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.partition.Partition;
import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.provider.ProviderUsage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What the fold keeps over a restart, and what it lets go. */
class PartitionTest {
  private static final long DAY = Duration.ofDays(1).toMillis();
  private static final long START = Instant.parse("2026-03-10T12:00:00Z").toEpochMilli();
  private static final Policy POLICY =
      Policies.parse(
          """
      retention: 40d
      teams: {acme: {limits: {all: {metric: requests, max: 100, window: month}, runs: {metric: requests, max: 999, per: run}}}}
      """,
          START);

  private final FoldRun run = new FoldRun();

  /** Folds an event as a task that has just been restored, and commits. */
  private void fold(String id, long time, long requests) {
    EventDraft draft =
        new EventDraft(
            "acme",
            "",
            id,
            "u",
            time,
            Map.of("requests", Long.toString(requests)),
            ProviderUsage.NONE,
            Map.of("run", id),
            Map.of(),
            Map.of());
    Partition partition = run.open(POLICY, List::of);
    partition.fold(EventRules.accept(draft, Provenance.of(Origin.EVENT), POLICY, time), time);
    partition.write();
  }

  @Test
  void anAlertGoesOutOnceOverRestarts() {
    fold("a", START, 79);
    fold("b", START, 2);
    fold("c", START, 1);
    fold("d", START, 1);

    assertThat(run.others).singleElement().isInstanceOf(Alert.class);
  }

  @Test
  void anIdWithOtherQuantitiesIsReportedAndTheFirstStands() {
    fold("a", START, 1);
    fold("a", START, 1);
    fold("a", START, 2);

    assertThat(run.ledger).hasSize(1);
    assertThat(run.others).singleElement().isInstanceOf(Event.class);
  }

  @Test
  void sweepingDropsWhatIsPastRetentionOrIdleAndNothingElse() {
    fold("old", START, 1);
    fold("new", START + 30 * DAY, 1);
    Partition partition = run.open(POLICY, List::of);

    partition.sweep(START + 45 * DAY);
    partition.write();

    Books books = run.open(POLICY, List::of).books();
    assertThat(books.receipt(new Identity("acme", "", "old"))).isNull();
    assertThat(books.receipt(new Identity("acme", "", "new"))).isNotNull();
    assertThat(run.books.range(Keys.first(Keys.ACCOUNT), Keys.beyond(Keys.ACCOUNT), 99))
        .map(entry -> Keys.scopeOf(entry.key()).value())
        .containsExactlyInAnyOrder("", "u", "new");
    assertThat(run.books.range(Keys.first(Keys.TOTALS), Keys.beyond(Keys.TOTALS), 99)).hasSize(1);
  }
}
