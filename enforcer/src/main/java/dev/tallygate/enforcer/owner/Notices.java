package dev.tallygate.enforcer.owner;

import dev.tallygate.ledger.decision.Notice;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.AuditRecord;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records denials and breaker trips off the reply's path. A flood of denials is recorded as counts.
 */
public final class Notices {
  private static final Logger LOG = LoggerFactory.getLogger(Notices.class);

  /** Between two flushes, this many like denials are recorded one by one, and this many in all. */
  private static final int SINGLY = 20;

  private static final int SINGLY_IN_ALL = 2_000;

  /** Beyond this many kinds of denial, a team's are no longer told apart by caller. */
  private static final int MAX_KINDS = 10_000;

  private static final int MAX_TEAMS = 100_000;

  /** What makes denials alike. */
  private record Kind(
      AuditRecord.Kind kind,
      String team,
      String code,
      String limit,
      @Nullable String user,
      Map<String, String> dimensions) {}

  private static final class Run {
    int recorded;
    long counted;
    @Nullable AuditRecord last;
  }

  private final Consumer<AuditRecord> audit;
  private final Function<Notice.Trip, CompletableFuture<Void>> trips;
  private Map<Kind, Run> runs = new HashMap<>();
  private int recorded;

  public Notices(
      Consumer<AuditRecord> audit, Function<Notice.Trip, CompletableFuture<Void>> trips) {
    this.audit = audit;
    this.trips = trips;
  }

  void take(Notice notice) {
    if (notice instanceof Notice.Audit denial) {
      take(denial.entry());
    } else {
      Notice.Trip trip = (Notice.Trip) notice;
      trips
          .apply(trip)
          .whenComplete(
              (done, failure) -> {
                if (failure != null) {
                  LOG.error("Could not record this: {}", trip.alert().message(), failure);
                }
              });
    }
  }

  private synchronized void take(AuditRecord entry) {
    Event event = entry.event();
    Kind kind =
        new Kind(
            entry.kind(),
            event.team(),
            entry.code(),
            entry.limit(),
            event.user(),
            event.dimensions());
    if (runs.size() >= MAX_KINDS && !runs.containsKey(kind)) {
      kind = new Kind(entry.kind(), event.team(), entry.code(), entry.limit(), null, Map.of());
    }
    if (runs.size() >= MAX_TEAMS) {
      flush();
    }
    Run run = runs.computeIfAbsent(kind, absent -> new Run());
    if (run.recorded < SINGLY && recorded < SINGLY_IN_ALL) {
      run.recorded++;
      recorded++;
      audit.accept(entry);
    } else {
      run.counted++;
      run.last = entry;
    }
  }

  /** Records what has only been counted. To be called once a second. */
  synchronized void flush() {
    for (Run run : runs.values()) {
      AuditRecord last = run.last;
      if (last != null) {
        audit.accept(
            new AuditRecord(
                last.kind(),
                last.time(),
                last.event(),
                last.granted(),
                last.code(),
                last.limit(),
                last.message(),
                run.counted));
      }
    }
    runs = new HashMap<>();
    recorded = 0;
  }
}
