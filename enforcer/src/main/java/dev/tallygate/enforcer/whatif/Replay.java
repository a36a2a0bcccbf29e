package dev.tallygate.enforcer.whatif;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.decision.Admissions;
import dev.tallygate.ledger.decision.Decision;
import dev.tallygate.ledger.decision.Denial;
import dev.tallygate.ledger.decision.Ruling;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.fold.Fold;
import dev.tallygate.ledger.fold.Postings;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.Simulation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Decides past usage again. Each team's entries must come in the order in which they happened. */
final class Replay {
  private static final int MAX_LISTED = 1000;
  private static final int MAX_ACCOUNTS = 300_000;
  private static final int PRUNE_AT = 100_000;

  private final Policy draft;
  private final long from;
  private final boolean callsOnly;
  private final Accounts books = new Accounts();
  private final Map<String, Outcome> teams = new HashMap<>();
  private final Simulation.Builder result = Simulation.newBuilder();
  private List<Simulation.TeamOutcome> listed = List.of();
  private int pruneAt = PRUNE_AT;

  /** A reversal has the time of what it reverses, so only one millisecond needs remembering. */
  private final Set<Identity> justRefused = new HashSet<>();

  private long now;

  private static final class Outcome {
    long calls;
    long refused;
    final Map<String, Simulation.LimitOutcome.Builder> limits = new TreeMap<>();
  }

  /** Usage before {@code from} only fills the windows that are open by then. */
  Replay(Policy draft, long from, boolean callsOnly) {
    this.draft = draft;
    this.from = from;
    this.callsOnly = callsOnly;
  }

  void next(Event entry) {
    if (entry.time() != now) {
      now = entry.time();
      justRefused.clear();
    }
    Origin origin = entry.provenance().origin();
    if (now >= from && asks(origin)) {
      decide(entry);
    } else if (origin != Origin.REVERSAL || !justRefused.remove(entry.identity())) {
      Postings.post(entry, books, draft, now);
    }
    if (books.size() > pruneAt) {
      books.prune(draft, now);
      pruneAt = books.size() + PRUNE_AT;
    }
    if (books.size() > MAX_ACCOUNTS || teams.size() > MAX_ACCOUNTS) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_large",
          "the replay needs more than "
              + MAX_ACCOUNTS
              + " accounts at once; name a team or fewer days");
    }
  }

  private boolean asks(Origin origin) {
    return switch (origin) {
      case CONSUME, SETTLEMENT, EXPIRY -> true;
      case EVENT, IMPORT -> !callsOnly;
      case CORRECTION, REVERSAL -> false;
    };
  }

  private void decide(Event call) {
    Ruling<Decision> ruling = Admissions.consume(books, draft, call, Priority.NORMAL, now);
    ruling.operations().forEach(operation -> Fold.apply(operation, books, draft, now));
    Outcome team = teams.computeIfAbsent(call.team(), name -> new Outcome());
    team.calls++;
    Denial denial = ruling.reply().denial();
    if (denial != null) {
      justRefused.add(call.identity());
      team.refused++;
      Simulation.LimitOutcome.Builder limit =
          team.limits.computeIfAbsent(
              denial.limit() + " " + denial.code(),
              key ->
                  Simulation.LimitOutcome.newBuilder()
                      .setLimit(denial.limit())
                      .setCode(denial.code())
                      .setFirst(ProtoTimes.of(now))
                      .setMessage(denial.message()));
      limit.setRefused(limit.getRefused() + 1).setLast(ProtoTimes.of(now));
    }
  }

  /** Sums up the teams so far and forgets them. No more of their entries may follow. */
  void closeTeams() {
    List<Simulation.TeamOutcome> refused = new ArrayList<>(listed);
    teams.forEach(
        (name, team) -> {
          result
              .setCalls(result.getCalls() + team.calls)
              .setRefused(result.getRefused() + team.refused)
              .setTeamsSeen(result.getTeamsSeen() + 1);
          if (team.refused > 0) {
            result.setTeamsRefused(result.getTeamsRefused() + 1);
            refused.add(
                Simulation.TeamOutcome.newBuilder()
                    .setTeam(name)
                    .setCalls(team.calls)
                    .setRefused(team.refused)
                    .addAllLimits(
                        team.limits.values().stream()
                            .map(Simulation.LimitOutcome.Builder::build)
                            .sorted(
                                Comparator.comparingLong(Simulation.LimitOutcome::getRefused)
                                    .reversed())
                            .toList())
                    .build());
          }
        });
    listed =
        refused.stream()
            .sorted(
                Comparator.comparingLong(Simulation.TeamOutcome::getRefused)
                    .reversed()
                    .thenComparing(Simulation.TeamOutcome::getTeam))
            .limit(MAX_LISTED)
            .toList();
    teams.clear();
    books.clear();
    pruneAt = PRUNE_AT;
  }

  Simulation result(long to) {
    closeTeams();
    return result
        .clone()
        .setFrom(ProtoTimes.of(from))
        .setTo(ProtoTimes.of(to))
        .addAllTeams(listed)
        .setNote(
            "Calls that were denied at the time are not in the ledger, so a looser policy would admit more than this shows. "
                + "Usage keeps its recorded cost and asks at normal priority; a reservation asks for what it settled, and holds no slot.")
        .build();
  }
}
