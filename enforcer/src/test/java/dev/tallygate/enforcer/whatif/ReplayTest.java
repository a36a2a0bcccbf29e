package dev.tallygate.enforcer.whatif;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.v1.Simulation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ReplayTest {
  private static final long MARCH_10 = Instant.parse("2026-03-10T00:00:00Z").toEpochMilli();
  private static final long HOUR = 3_600_000;

  private final List<LedgerEntry> ledger = new ArrayList<>();

  private Event add(String team, Origin origin, long hour, int requests) {
    long time = MARCH_10 + hour * HOUR;
    Event event =
        EventRules.accept(
            new EventDraft(
                team,
                "",
                "id" + ledger.size(),
                null,
                time,
                Map.of("requests", "" + requests),
                ProviderUsage.NONE,
                Map.of(),
                Map.of(),
                Map.of()),
            Provenance.of(origin),
            Policy.EMPTY,
            time);
    return add(event);
  }

  private Event add(Event event) {
    ledger.add(new LedgerEntry(ledger.size() + 1, 0, event));
    return event;
  }

  private Simulation replay(String limit, boolean callsOnly) {
    Replay replay =
        new Replay(
            Policies.parse(
                "default_plan: p\nplans: {p: {limits: {cap: {metric: requests, " + limit + "}}}}",
                MARCH_10),
            MARCH_10,
            callsOnly);
    new TimeOrder(1 << 20).forEach(ledger::forEach, replay::next);
    return replay.result(MARCH_10 + 100 * HOUR);
  }

  @Test
  void namesWhoWouldHaveBeenRefusedWhenAndByWhatWhateverTheLedgersOrder() {
    for (int hour : new int[] {25, 4, 3, 2, 1}) {
      add("busy", Origin.IMPORT, hour, 4);
    }
    add("quiet", Origin.CONSUME, 1, 10);
    Simulation result = replay("max: 10, window: day", false);
    assertThat(List.of(result.getCalls(), result.getRefused())).containsExactly(6L, 2L);
    assertThat(result.getTeamsSeen()).isEqualTo(2);
    assertThat(result.getTeamsList())
        .extracting(Simulation.TeamOutcome::getTeam)
        .containsExactly("busy");
    assertThat(result.getTeams(0).getLimitsList())
        .extracting(
            each -> each.getLimit(),
            each -> each.getCode(),
            each -> each.getFirst().getSeconds() * 1000,
            each -> each.getLast().getSeconds() * 1000)
        .containsExactly(tuple("cap", "quota_exceeded", MARCH_10 + 3 * HOUR, MARCH_10 + 4 * HOUR));
  }

  @Test
  void usageBeforeTheStartFillsTheMonthAndIsNeverRefused() {
    add("acme", Origin.CONSUME, -24 * 12, 500);
    add("acme", Origin.CONSUME, -24, 9);
    add("acme", Origin.CONSUME, 1, 1);
    add("acme", Origin.CONSUME, 2, 1);
    Simulation result = replay("max: 10, window: month", false);
    assertThat(List.of(result.getCalls(), result.getRefused())).containsExactly(2L, 1L);
  }

  @Test
  void aVoidFreesRoomOnlyIfTheCallWouldHaveTakenIt() {
    Event refused = add("acme", Origin.CONSUME, 1, 50);
    Event allowed = add("acme", Origin.CONSUME, 2, 10);
    add("acme", Origin.CONSUME, 3, 10);
    add("acme", Origin.CONSUME, 4, 1);
    add(refused.reversal("test"));
    add(allowed.reversal("test"));
    assertThat(replay("max: 10, window: day", false).getRefused()).isEqualTo(2);
  }

  @Test
  void withCallsOnlyEventsCountPastTheLimitAndBlockWhatFollows() {
    add("acme", Origin.EVENT, 1, 50);
    add("acme", Origin.CONSUME, 2, 1);
    add("acme", Origin.CONSUME, 3, 1);
    assertThat(replay("max: 10, window: day", true).getRefused()).isEqualTo(2);
    assertThat(replay("max: 10, window: day", false).getRefused()).isEqualTo(1);
  }

  @Test
  void entriesComeInTimeOrderEvenWhenFewFitInMemory() {
    new Random(7).ints(500, 0, 100).forEach(hour -> add("acme", Origin.EVENT, hour, 1));
    List<Event> sorted = new ArrayList<>();
    AtomicInteger readings = new AtomicInteger();
    new TimeOrder(5000)
        .forEach(
            reader -> {
              readings.incrementAndGet();
              ledger.forEach(reader);
            },
            sorted::add);
    assertThat(readings).hasValueGreaterThan(5);
    assertThat(sorted)
        .isEqualTo(
            ledger.stream()
                .map(LedgerEntry::event)
                .sorted(Comparator.comparingLong(Event::time))
                .toList());
  }
}
