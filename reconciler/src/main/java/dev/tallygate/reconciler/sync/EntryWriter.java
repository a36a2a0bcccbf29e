package dev.tallygate.reconciler.sync;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Copy;
import dev.tallygate.reconciler.database.Jsonb;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.feed.Feed;
import dev.tallygate.reconciler.feed.Item;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes what is kept of single ledger entries: their rows, their meters' readings and the count of
 * decisions.
 */
final class EntryWriter implements Feed.Writer<LedgerEntry> {
  /** The origins that are decisions, with their outcomes as {@code decision_audit} spells them. */
  static final Map<Origin, String> OUTCOMES =
      Map.of(
          Origin.CONSUME, "consumed", Origin.SETTLEMENT, "settled", Origin.EXPIRY, "expiry_billed");

  private static final long POLICY_DELAY = Duration.ofSeconds(10).toMillis();

  private final Supplier<Policy> policy;
  private final Clock clock;

  EntryWriter(Supplier<Policy> policy, Clock clock) {
    this.policy = policy;
    this.clock = clock;
  }

  @Override
  public void write(Connection connection, List<Item<LedgerEntry>> batch) throws SQLException {
    Policy current = policy.get();
    long now = clock.millis();
    DecisionCounts decisions = new DecisionCounts();
    for (Item<LedgerEntry> item : batch) {
      LedgerEntry entry = item.value();
      Provenance provenance = entry.event().provenance();
      if (provenance.policyVersion() > current.version()
          && now - entry.recordedAt() < POLICY_DELAY) {
        throw Refusal.unavailable(
            "This node has yet to read policy version "
                + provenance.policyVersion()
                + ", which may declare a meter.");
      }
      String outcome = OUTCOMES.get(provenance.origin());
      if (outcome != null) {
        decisions.add(entry.event().team(), entry.recordedAt(), outcome, "", "", 1);
      }
    }
    decisions.write(connection);
    LocalDate firstKept = Partitions.firstKeptDay(now);
    writeEvents(
        connection,
        batch.stream()
            .filter(item -> !Partitions.dayOf(item.value().recordedAt()).isBefore(firstKept))
            .toList());
    writeReadings(
        connection,
        batch.stream().filter(item -> !readings(item.value().event(), current).isEmpty()).toList(),
        current);
  }

  private static void writeEvents(Connection connection, List<Item<LedgerEntry>> items)
      throws SQLException {
    if (items.isEmpty()) {
      return;
    }
    Partitions.USAGE_EVENTS.ensure(
        connection, items.stream().mapToLong(item -> item.value().recordedAt()));
    try (Copy copy = new Copy(connection, "usage_events")) {
      for (Item<LedgerEntry> item : items) {
        Event event = item.value().event();
        Provenance provenance = event.provenance();
        copy.row(
            event.team(),
            event.identity().source(),
            event.identity().id(),
            user(event),
            Instant.ofEpochMilli(event.time()),
            Instant.ofEpochMilli(item.value().recordedAt()),
            provenance.origin().name().toLowerCase(Locale.ROOT),
            Jsonb.of(event.quantities()),
            Jsonb.of(event.dimensions()),
            Jsonb.of(event.metadata()),
            provenance.unpriced(),
            provenance.policyVersion(),
            provenance.address(),
            provenance.userAgent(),
            item.partition(),
            item.value().sequence());
      }
    }
  }

  private static void writeReadings(
      Connection connection, List<Item<LedgerEntry>> items, Policy policy) throws SQLException {
    if (items.isEmpty()) {
      return;
    }
    Partitions.METER_READINGS.ensure(
        connection, items.stream().mapToLong(item -> item.value().event().time()));
    List<LedgerEntry> reversals = new ArrayList<>();
    try (Copy copy = new Copy(connection, "meter_readings")) {
      for (Item<LedgerEntry> item : items) {
        Event event = item.value().event();
        if (event.provenance().origin() == Origin.REVERSAL) {
          reversals.add(item.value());
          continue;
        }
        for (Map.Entry<String, String> reading : readings(event, policy).entrySet()) {
          copy.row(
              event.team(),
              reading.getKey(),
              Instant.ofEpochMilli(event.time()),
              reading.getValue(),
              number(reading.getValue()),
              event.identity().source(),
              event.identity().id(),
              user(event),
              Jsonb.of(event.dimensions()),
              item.partition(),
              item.value().sequence());
        }
      }
    }
    for (LedgerEntry reversal : reversals) {
      Event event = reversal.event();
      Sql.update(
          connection,
          "delete from meter_readings where meter = any (?) and team_id = ? and time = ? and source = ? and id = ? and sequence < ?",
          readings(event, policy).keySet(),
          event.team(),
          Instant.ofEpochMilli(event.time()),
          event.identity().source(),
          event.identity().id(),
          reversal.sequence());
    }
  }

  /** Meters that add up have readings too, so that they can be queried by the minute. */
  private static Map<String, String> readings(Event event, Policy policy) {
    if (Collections.disjoint(policy.meters().keySet(), event.quantities().keySet())) {
      return event.readings();
    }
    Map<String, String> readings = new HashMap<>(event.readings());
    event
        .quantities()
        .forEach(
            (metric, amount) -> {
              if (policy.meters().containsKey(metric)) {
                readings.put(metric, amount.toString());
              }
            });
    return readings;
  }

  private static @Nullable Amount number(String reading) {
    try {
      return Amount.parse(reading);
    } catch (NumberFormatException | ArithmeticException e) {
      return null;
    }
  }

  static String user(Event event) {
    return requireNonNullElse(event.attribute(Event.USER), "");
  }
}
