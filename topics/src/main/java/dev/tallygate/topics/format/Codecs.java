package dev.tallygate.topics.format;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Format.Codec;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.Map;

/** The fields of each public record, in the order of its .avsc file. */
final class Codecs {
  static final Codec<LedgerEntry> LEDGER =
      new Codec<>(
          Topics.LEDGER,
          "LedgerEntry",
          entry -> entry.event().team(),
          entry -> entry.event().team(),
          (out, entry) ->
              EventFormat.write(
                  out.number(entry.sequence()).number(entry.recordedAt()), entry.event()),
          in -> new LedgerEntry(in.number(), in.number(), EventFormat.read(in)));

  // The day comes first and has no slash, so no team's name can make two keys alike.
  static final Codec<DayTotals> TOTALS =
      new Codec<>(
          Topics.TOTALS,
          "DayTotals",
          DayTotals::team,
          totals -> totals.day() + "/" + totals.team(),
          Codecs::writeTotals,
          Codecs::readTotals);

  static final Codec<AuditRecord> AUDIT =
      new Codec<>(
          Topics.AUDIT,
          "AuditRecord",
          audit -> audit.event().team(),
          audit -> audit.event().team(),
          Codecs::writeAudit,
          Codecs::readAudit);

  static final Codec<Alert> ALERTS =
      new Codec<>(
          Topics.ALERTS, "Alert", Alert::team, Alert::team, Codecs::writeAlert, Codecs::readAlert);

  static final Codec<Rejected> REJECTED =
      new Codec<>(
          Topics.REJECTED,
          "Rejected",
          Rejected::team,
          Rejected::id,
          Codecs::writeRejected,
          Codecs::readRejected);

  private Codecs() {}

  private static void writeTotals(Out out, DayTotals totals) {
    out.text(totals.team()).number(totals.day().toEpochDay()).number(totals.sequence());
    out.map(totals.hours(), (same, hours) -> same.list(hours, Out::amount));
  }

  private static DayTotals readTotals(In in) {
    return new DayTotals(
        in.text(),
        LocalDate.ofEpochDay(in.number()),
        in.number(),
        in.map(same -> same.list(In::amount)));
  }

  private static void writeAudit(Out out, AuditRecord audit) {
    out.symbol(audit.kind()).number(audit.time()).amounts(audit.granted());
    out.text(audit.code()).text(audit.limit()).text(audit.message()).number(audit.count());
    EventFormat.write(out, audit.event());
  }

  private static AuditRecord readAudit(In in) {
    AuditRecord.Kind kind = in.symbol(AuditRecord.Kind.values());
    long time = in.number();
    Map<String, Amount> granted = in.amounts();
    String code = in.text();
    String limit = in.text();
    String message = in.text();
    long count = in.number();
    return new AuditRecord(kind, time, EventFormat.read(in), granted, code, limit, message, count);
  }

  private static void writeAlert(Out out, Alert alert) {
    out.text(alert.id()).symbol(alert.kind()).number(alert.time()).text(alert.team());
    out.texts(alert.subject()).text(alert.limit()).text(alert.metric());
    out.text(alert.message()).amounts(alert.figures());
  }

  private static Alert readAlert(In in) {
    return new Alert(
        in.text(),
        in.symbol(Alert.Kind.values()),
        in.number(),
        in.text(),
        in.texts(),
        in.text(),
        in.text(),
        in.text(),
        in.amounts());
  }

  private static void writeRejected(Out out, Rejected rejected) {
    byte[] payload = new byte[rejected.payload().remaining()];
    rejected.payload().duplicate().get(payload);
    out.text(rejected.id()).text(rejected.place()).text(rejected.team());
    out.number(rejected.arrivedAt()).text(rejected.code()).text(rejected.message());
    out.bytes(payload).texts(rejected.headers());
  }

  private static Rejected readRejected(In in) {
    return new Rejected(
        in.text(),
        in.text(),
        in.text(),
        in.number(),
        in.text(),
        in.text(),
        ByteBuffer.wrap(in.bytes()),
        in.texts());
  }
}
