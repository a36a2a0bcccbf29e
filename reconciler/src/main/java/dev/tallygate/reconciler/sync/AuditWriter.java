package dev.tallygate.reconciler.sync;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.reconciler.database.Copy;
import dev.tallygate.reconciler.database.Jsonb;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.feed.Feed;
import dev.tallygate.reconciler.feed.Item;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;

/** Writes the decisions that left no ledger entry. */
final class AuditWriter implements Feed.Writer<AuditRecord> {
  private final Clock clock;

  AuditWriter(Clock clock) {
    this.clock = clock;
  }

  @Override
  public void write(Connection connection, List<Item<AuditRecord>> batch) throws SQLException {
    LocalDate firstKept = Partitions.firstKeptDay(clock.millis());
    List<Item<AuditRecord>> kept =
        batch.stream()
            .filter(item -> !Partitions.dayOf(item.value().time()).isBefore(firstKept))
            .toList();
    Partitions.AUDIT_RECORDS.ensure(
        connection, kept.stream().mapToLong(item -> item.value().time()));
    try (Copy copy = new Copy(connection, "audit_records")) {
      for (Item<AuditRecord> item : kept) {
        AuditRecord record = item.value();
        Event event = record.event();
        copy.row(
            event.team(),
            event.identity().source(),
            event.identity().id(),
            EntryWriter.user(event),
            Instant.ofEpochMilli(record.time()),
            outcome(record),
            Jsonb.of(event.quantities()),
            Jsonb.of(record.granted()),
            record.code(),
            record.limit(),
            record.message(),
            record.count(),
            Jsonb.of(event.dimensions()),
            event.provenance().policyVersion(),
            event.provenance().address(),
            event.provenance().userAgent(),
            item.offset());
      }
    }
    DecisionCounts decisions = new DecisionCounts();
    for (Item<AuditRecord> item : batch) {
      AuditRecord record = item.value();
      decisions.add(
          record.event().team(),
          record.time(),
          outcome(record),
          record.code(),
          record.limit(),
          record.count());
    }
    decisions.write(connection);
  }

  private static String outcome(AuditRecord record) {
    return record.kind().name().toLowerCase(Locale.ROOT);
  }
}
