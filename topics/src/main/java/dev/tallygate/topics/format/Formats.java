package dev.tallygate.topics.format;

import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.history.Rejected;
import java.util.List;
import java.util.function.ToIntBiFunction;

/** The formats of the public topics, with the schema ids of one registry. */
public record Formats(
    Format<LedgerEntry> ledger,
    Format<DayTotals> totals,
    Format<AuditRecord> audit,
    Format<Alert> alerts,
    Format<Rejected> rejected) {

  /** With the ids of the built-in registry, which stored records carry and so never change. */
  public static final Formats BUILT_IN =
      new Formats(
          new Format<>(Codecs.LEDGER, 2),
          new Format<>(Codecs.TOTALS, 3),
          new Format<>(Codecs.AUDIT, 4),
          new Format<>(Codecs.ALERTS, 5),
          new Format<>(Codecs.REJECTED, 6));

  /** With the ids that a registry gives for each subject and schema text. */
  public static Formats registered(ToIntBiFunction<String, String> registry) {
    return new Formats(
        register(Codecs.LEDGER, registry),
        register(Codecs.TOTALS, registry),
        register(Codecs.AUDIT, registry),
        register(Codecs.ALERTS, registry),
        register(Codecs.REJECTED, registry));
  }

  private static <T> Format<T> register(
      Format.Codec<T> codec, ToIntBiFunction<String, String> registry) {
    return new Format<>(codec, registry.applyAsInt(codec.subject(), codec.schema()));
  }

  public List<Format<?>> all() {
    return List.of(ledger, totals, audit, alerts, rejected);
  }
}
