package dev.tallygate.enforcer.owner;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.aggregator.format.LogFormat;
import dev.tallygate.aggregator.format.LogRecord;
import dev.tallygate.aggregator.format.Position;
import dev.tallygate.aggregator.partition.Partition;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.decision.Admissions;
import dev.tallygate.ledger.decision.Decision;
import dev.tallygate.ledger.decision.Overview;
import dev.tallygate.ledger.decision.Reservations;
import dev.tallygate.ledger.decision.Standing;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.provider.ProviderUsage;
import dev.tallygate.ledger.refusal.Refusal;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * The real owner and fold of one partition over a log in memory, on one thread, with every choice
 * drawn from a seed. Nodes crash, pause and are replaced without knowing it; appends are delayed,
 * fail, land after they have failed, and land twice.
 */
final class Simulation {
  /** Faults that the protocol is not meant to survive, to show that the checks notice. */
  enum Sabotage {
    NONE,
    FOLD_IGNORES_EPOCHS,
    REPLIES_BEFORE_THE_APPEND
  }

  /** Only consumes, so its usage never falls and a denial can be checked afterwards. */
  private static final String CONSUMER = "consumer";

  private static final String RESERVER = "reserver";
  private static final Policy POLICY =
      Policies.parse(
          "default_plan: p\nplans: {p: {limits: {a: {metric: requests, max: "
              + LogAuditor.MAX
              + "}, b: {metric: agent_runs, max: unlimited}}}}",
          0);

  private record Append(byte[] record, CompletableFuture<Long> offset) {}

  private final class Node {
    final FoldRun run = committed.copy();
    final Partition partition = run.open(POLICY, () -> committed.ledger);
    final Deque<Runnable> tasks = new ArrayDeque<>();
    final Owner owner =
        new Owner(
            partition, Simulation.this::append, () -> POLICY, () -> now, tasks::add, notice -> {});
    boolean paused;
  }

  private final Random random;
  private final Sabotage sabotage;
  private final LogAuditor auditor = new LogAuditor();
  private final List<byte[]> log = new ArrayList<>();
  private final List<Event> events = new ArrayList<>();
  private final List<Append> inFlight = new ArrayList<>();
  private final List<Runnable> acknowledgements = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();
  private final List<Throwable> failures = new ArrayList<>();
  private FoldRun committed = new FoldRun();
  private Node assigned;
  private long now = Instant.parse("2026-03-10T23:59:00Z").toEpochMilli();
  private boolean calm;
  private int ids;
  int answers;

  Simulation(long seed, Sabotage sabotage) {
    this.random = new Random(seed);
    this.sabotage = sabotage;
  }

  void run() {
    assign();
    for (int step = 0; step < 3_000; step++) {
      step();
      assertThat(failures).isEmpty();
    }
    settleDown();
    checkTheBooks();
  }

  private void step() {
    Node node = pick(nodes);
    int choice = random.nextInt(1_000);
    if (choice < 6) {
      fault(node);
    } else if (choice < 20) {
      events.add(
          event(CONSUMER, "event-" + random.nextInt(30), Origin.EVENT, Map.of("agent_runs", "1")));
    } else if (choice < 60) {
      now += random.nextInt(400);
    } else if (choice < 200) {
      deliver();
    } else if (choice < 340) {
      if (!acknowledgements.isEmpty()) {
        acknowledgements.remove(random.nextInt(acknowledgements.size())).run();
      }
    } else if (node.paused) {
      node.paused = random.nextInt(60) > 0;
    } else if (choice < 460) {
      call(node);
    } else if (choice < 480) {
      commit(node);
    } else if (choice < 510) {
      node.owner.tick();
    } else if (choice < 700) {
      fold(node);
    } else if (!node.tasks.isEmpty()) {
      node.tasks.removeFirst().run();
    }
  }

  private void fault(Node node) {
    switch (random.nextInt(6)) {
      case 0 -> {
        nodes.remove(node);
        if (node == assigned) {
          assign();
        }
      }
      case 1 -> revoke(node);
      case 2 -> node.paused = true;
      case 3 -> inFlight.add(new Append(LogFormat.marker(true), new CompletableFuture<>()));
      default -> {
        // The group gives up on the owner, which goes on as if nothing had happened.
        assigned.paused = random.nextBoolean();
        assign();
      }
    }
  }

  private void assign() {
    assigned = new Node();
    nodes.add(assigned);
  }

  private void revoke(Node node) {
    node.owner.close();
    runTasks(node);
    nodes.remove(node);
    if (node == assigned) {
      assign();
    }
  }

  private void commit(Node node) {
    if (node == assigned) {
      node.partition.write();
      committed = node.run.copy();
    } else if (random.nextInt(3) == 0) {
      revoke(node);
    }
  }

  private CompletableFuture<Long> append(byte[] record, boolean marker) {
    Append append = new Append(record, new CompletableFuture<>());
    inFlight.add(append);
    return sabotage == Sabotage.REPLIES_BEFORE_THE_APPEND && !marker
        ? completedFuture((long) log.size())
        : append.offset();
  }

  private void deliver() {
    if (inFlight.isEmpty()) {
      return;
    }
    Append append = pick(inFlight);
    int fate = calm ? 99 : random.nextInt(100);
    if (fate < 4) {
      append.offset().completeExceptionally(new TimeoutException());
    }
    if (fate >= 2) {
      long offset = log.size();
      log.add(append.record());
      auditor.read(LogFormat.decode(append.record()), offset);
      acknowledgements.add(() -> append.offset().complete(offset));
    }
    // What stays in flight lands later, perhaps for the second time.
    if (fate != 0 && (fate < 4 || fate >= 8)) {
      inFlight.remove(append);
    }
  }

  private void fold(Node node) {
    FoldRun run = node.run;
    node.partition.rebuild();
    if (run.eventsRead < events.size()
        && (run.decisionsRead == log.size() || random.nextBoolean())) {
      node.partition.fold(events.get(run.eventsRead++), now);
    } else if (run.decisionsRead < log.size()) {
      LogRecord record = LogFormat.decode(log.get(run.decisionsRead));
      Position position = node.partition.position();
      if (sabotage == Sabotage.FOLD_IGNORES_EPOCHS
          && record instanceof LogRecord.Batch batch
          && batch.epoch() != position.epoch()) {
        record =
            new LogRecord.Batch(
                position.epoch(), position.number() + 1, batch.at(), batch.operations());
      }
      node.partition.fold(record, run.decisionsRead++);
    }
  }

  /** Makes a new call, or an earlier one again: its amount follows from its number. */
  private void call(Node node) {
    int number = random.nextBoolean() ? ids++ : Math.max(0, ids - random.nextInt(12));
    long amount = 1 + number % 7;
    Map<String, String> quantities = Map.of("requests", Long.toString(amount), "agent_runs", "1");
    Event call =
        event(number % 2 == 0 ? CONSUMER : RESERVER, "call-" + number, Origin.CONSUME, quantities);
    if (call.team().equals(CONSUMER)) {
      consume(node, call, amount);
    } else if (!auditor.hasAdmitted(call.identity()) || random.nextInt(4) == 0) {
      Admissions.Terms terms =
          new Admissions.Terms(call.quantities(), call.quantities(), Map.of(), 5_000);
      expect(
          node.owner.submit(
              RESERVER,
              (books, policy, at) ->
                  Admissions.reserve(books, policy, call, terms, Priority.NORMAL, at)),
          decision ->
              assertThat(!decision.allowed() || auditor.hasAdmitted(call.identity()))
                  .as("%s is stored", call.identity())
                  .isTrue());
    } else {
      EventDraft actual =
          draft(RESERVER, call.identity().id(), Map.of("requests", Long.toString(amount - 1)));
      expect(
          node.owner.submit(
              RESERVER,
              (books, policy, at) ->
                  Reservations.settle(
                      books, policy, actual, new Provenance.Outcome(true, null), at)),
          decision -> assertThat(auditor.charges(RESERVER)).containsEntry(actual.id(), amount - 1));
    }
  }

  private void consume(Node node, Event call, long amount) {
    long[] eventsSeen = {0};
    expect(
        node.owner.submit(
            CONSUMER,
            (books, policy, at) -> {
              eventsSeen[0] = distinctEvents(node.run.eventsRead);
              return Admissions.consume(books, policy, call, Priority.NORMAL, at);
            }),
        decision -> {
          int place = List.copyOf(auditor.charges(CONSUMER).keySet()).indexOf(call.identity().id());
          if (!decision.allowed()) {
            assertThat(auditor.used(CONSUMER) + amount)
                .as("what the denied %s would have come to", call.identity())
                .isGreaterThan(LogAuditor.MAX);
            return;
          }
          assertThat(place)
              .as("the place of the allowed %s in the log", call.identity())
              .isNotNegative();
          if (!decision.duplicate()) {
            assertThat(decision.standings().get(1).used())
                .as("calls and events that the owner saw")
                .isEqualTo(Amount.of(place + 1 + eventsSeen[0]));
          }
        });
  }

  private void expect(CompletableFuture<Decision> answer, Consumer<Decision> check) {
    answer
        .thenAccept(
            decision -> {
              answers++;
              check.accept(decision);
            })
        .exceptionally(
            failure -> {
              if (!(failure.getCause() instanceof Refusal)) {
                failures.add(failure.getCause());
              }
              return null;
            });
  }

  /** With the faults over, the last node must come to serve by itself. */
  private void settleDown() {
    calm = true;
    List.copyOf(nodes).stream().filter(node -> node != assigned).forEach(this::revoke);
    for (int round = 0; round < 40 + log.size() + events.size(); round++) {
      now += 200;
      assigned.owner.tick();
      runTasks(assigned);
      deliver();
      acknowledgements.forEach(Runnable::run);
      acknowledgements.clear();
      fold(assigned);
      commit(assigned);
    }
    assertThat(failures).isEmpty();
    assertThat(assigned.owner.isServing()).as("serving").isTrue();
  }

  private void checkTheBooks() {
    assertThat(committed.ledger)
        .map(LedgerEntry::sequence)
        .isEqualTo(LongStream.rangeClosed(1, committed.ledger.size()).boxed().toList());
    for (String team : List.of(CONSUMER, RESERVER)) {
      List<Event> entries =
          committed.ledger.stream()
              .map(LedgerEntry::event)
              .filter(event -> event.team().equals(team))
              .toList();
      assertThat(
              entries.stream()
                  .filter(event -> event.provenance().origin() != Origin.EVENT)
                  .map(event -> event.identity().id())
                  .toList())
          .as("the ledger of %s", team)
          .isEqualTo(List.copyOf(auditor.charges(team).keySet()));
      assertThat(entries)
          .hasSize(
              auditor.charges(team).size()
                  + (team.equals(CONSUMER) ? distinctEvents(events.size()) : 0));
      Standing standing =
          Overview.of(
                  committed.open(POLICY, List::of).books(),
                  POLICY,
                  Event.about(team, null, Map.of()),
                  Priority.NORMAL,
                  now)
              .standings()
              .get(0);
      Amount total =
          committed.totals.values().stream()
              .filter(day -> day.team().equals(team))
              .map(day -> day.total("requests"))
              .reduce(Amount.ZERO, Amount::plus);
      assertThat(List.of(standing.used(), total))
          .as("the counter and totals of %s", team)
          .containsOnly(Amount.of(auditor.used(team)));
    }
    assertThat(assigned.owner.openReservations()).as("reservations that have not expired").isZero();
  }

  private int distinctEvents(int first) {
    return (int) events.stream().limit(first).map(Event::identity).distinct().count();
  }

  private static void runTasks(Node node) {
    while (!node.tasks.isEmpty()) {
      node.tasks.removeFirst().run();
    }
  }

  private Event event(String team, String id, Origin origin, Map<String, String> quantities) {
    return EventRules.accept(draft(team, id, quantities), Provenance.of(origin), POLICY, now);
  }

  private static EventDraft draft(String team, String id, Map<String, String> quantities) {
    return new EventDraft(
        team,
        "",
        id,
        "user-" + id.length() % 3,
        null,
        quantities,
        ProviderUsage.NONE,
        Map.of(),
        Map.of(),
        Map.of());
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
