package dev.tallygate.topics.format;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.history.Rejected;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** One record of each kind, with every optional part in use. The golden files hold their bytes. */
final class Samples {
  static final Event EVENT =
      new Event(
          new Identity("équipe 🚀", "proxy", "req-81"),
          "u7",
          1_772_366_400_000L,
          new TreeMap<>(
              Map.of(
                  "cost",
                  Amount.parse("0.000000000001"),
                  "llm_tokens",
                  Amount.of(4818),
                  "storage.bytes_retained",
                  Amount.parse("-1e24"))),
          Map.of("model", "gpt-4o"),
          Map.of("workflow", "w-19"),
          Map.of("latency", "12.5"),
          Long.MIN_VALUE,
          new Provenance(
              Origin.SETTLEMENT,
              7,
              true,
              false,
              "192.0.2.1",
              "curl",
              new Provenance.Outcome(true, Amount.of(9))));
  static final LedgerEntry ENTRY = new LedgerEntry(42, 1_772_366_400_123L, EVENT);
  static final DayTotals TOTALS =
      new DayTotals(
          "acme",
          LocalDate.of(2026, 3, 1),
          42,
          Map.of(
              "cost",
              IntStream.range(0, 24)
                  .mapToObj(hour -> Amount.of(BigDecimal.valueOf(hour * 5L, 1)))
                  .toList()));
  static final AuditRecord AUDIT =
      new AuditRecord(
          AuditRecord.Kind.SHADOW_DENIED,
          1_772_366_400_001L,
          EVENT,
          Map.of("requests", Amount.ONE),
          "rate_limited",
          "rpm",
          "Too many.",
          3);
  static final Alert ALERT =
      new Alert(
          "a-1",
          Alert.Kind.ABUSE,
          1_772_366_400_002L,
          "acme",
          Map.of("agent", "triage"),
          "rpm",
          "requests",
          "A loop.",
          Map.of("score", Amount.parse("0.5")));
  static final Rejected REJECTED =
      new Rejected(
          "r-1",
          "usage.events partition 0 offset 3",
          "acme",
          1_772_366_400_003L,
          "invalid_json",
          "Not JSON.",
          ByteBuffer.wrap(new byte[] {0, -1, 123}),
          Map.of("content-type", "text/plain"));

  private Samples() {}
}
