package dev.tallygate.enforcer.owner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.aggregator.format.LogRecord;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * Reads the decision log as it grows, keeping its own simple books, and fails if a limit is passed.
 */
final class LogAuditor {
  static final long MAX = 120;

  /** Each team's charges in order, and what each charged. */
  private final Map<String, LinkedHashMap<String, Long>> charged = new HashMap<>();

  private final Map<Identity, Reservation> held = new HashMap<>();
  private final Set<Identity> admitted = new HashSet<>();
  private long epoch = -1;
  private long batches;

  void read(LogRecord record, long offset) {
    if (record instanceof LogRecord.Marker) {
      epoch = offset;
      batches = 0;
    } else if (record instanceof LogRecord.Batch batch
        && batch.epoch() == epoch
        && batch.number() > batches) {
      batches = batch.number();
      batch.operations().forEach(operation -> read(operation, batch.at()));
    }
  }

  private void read(Operation operation, long at) {
    Identity identity;
    if (operation instanceof Operation.Charge charge) {
      identity = charge.event().identity();
      held.remove(identity);
      assertThat(
              charges(identity.team())
                  .put(identity.id(), charge.event().quantity("requests").toLong()))
          .as("an earlier charge of %s", identity)
          .isNull();
    } else if (operation instanceof Operation.Hold hold) {
      identity = hold.reservation().identity();
      held.put(identity, hold.reservation());
    } else {
      held.remove(((Operation.Free) operation).identity());
      return;
    }
    if (admitted.add(identity)) {
      long reserved =
          held.values().stream()
              .filter(
                  open -> open.identity().team().equals(identity.team()) && open.expiresAt() > at)
              .mapToLong(open -> open.granted().get("requests").toLong())
              .sum();
      assertThat(used(identity.team()) + reserved)
          .as("taken after admitting %s", identity)
          .isLessThanOrEqualTo(MAX);
    }
  }

  boolean hasAdmitted(Identity identity) {
    return admitted.contains(identity);
  }

  LinkedHashMap<String, Long> charges(String team) {
    return charged.computeIfAbsent(team, absent -> new LinkedHashMap<>());
  }

  long used(String team) {
    return charges(team).values().stream().mapToLong(Long::longValue).sum();
  }
}
