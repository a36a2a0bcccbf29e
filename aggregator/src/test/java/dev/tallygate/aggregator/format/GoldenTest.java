package dev.tallygate.aggregator.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Counter;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.account.Shape;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.reservation.Reservation;
import dev.tallygate.ledger.window.Window;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The bytes that releases have stored. A line of the golden file is never changed or removed. */
class GoldenTest {
  private static final long NOW = 1_772_366_400_000L;
  private static final Identity IDENTITY = new Identity("équipe", "proxy", "req-81");
  private static final Scope SCOPE = new Scope("équipe", "agent", "triage");
  private static final Event EVENT =
      new Event(
          IDENTITY,
          "u7",
          NOW,
          Map.of("cost", Amount.parse("0.25")),
          Map.of("model", "gpt-4o"),
          Map.of(),
          Map.of(),
          -5,
          Provenance.of(Origin.CONSUME));
  private static final Reservation RESERVATION =
      new Reservation(
          EVENT,
          Map.of("a", Amount.of(1)),
          Map.of("b", Amount.of(2)),
          Map.of("c", Amount.of(3)),
          Map.of("d", Amount.of(4)),
          5,
          NOW + 5,
          Amount.parse("0.5"),
          true);
  private static final List<Operation> OPERATIONS =
      List.of(
          new Operation.Charge(EVENT),
          new Operation.Hold(RESERVATION),
          new Operation.Free(IDENTITY, true),
          new Operation.Reverse(IDENTITY, "a mistake"),
          new Operation.Block(SCOPE, "rpm", NOW));

  private static byte[] golden(String name, byte[] written) throws IOException {
    Properties lines = new Properties();
    try (InputStream file = GoldenTest.class.getResourceAsStream("golden.properties")) {
      lines.load(file);
    }
    assertThat(name + "=" + HexFormat.of().formatHex(written))
        .isEqualTo(name + "=" + lines.getProperty(name));
    return HexFormat.of().parseHex(lines.getProperty(name));
  }

  @Test
  void markers() throws IOException {
    assertThat(LogFormat.decode(golden("marker", LogFormat.marker(true))))
        .isEqualTo(new LogRecord.Marker(true));
  }

  @Test
  void batches() throws IOException {
    LogFormat.BatchWriter batch = new LogFormat.BatchWriter(3, 4, NOW);
    OPERATIONS.forEach(batch::add);
    assertThat(LogFormat.decode(golden("batch", batch.finish())))
        .isEqualTo(new LogRecord.Batch(3, 4, NOW, OPERATIONS));
  }

  @Test
  void receipts() throws IOException {
    Receipt receipt = new Receipt(Receipt.State.EXPIRED, EVENT, 9, RESERVATION);
    assertThat(ReceiptFormat.decode(IDENTITY, golden("receipt", ReceiptFormat.encode(receipt))))
        .isEqualTo(receipt);
  }

  @Test
  void reservations() throws IOException {
    assertThat(
            ReceiptFormat.decodeReservation(
                golden("reservation", ReceiptFormat.encode(RESERVATION))))
        .isEqualTo(RESERVATION);
  }

  @Test
  void positions() throws IOException {
    Position position = new Position(1, 2, 3, new Position.Rebuild(true, 4, 5));
    assertThat(Position.decode(golden("position", position.encode()))).isEqualTo(position);
  }

  @Test
  void accounts() throws IOException {
    List<Counter> counters =
        Stream.<Window>of(
                Window.Untimed.NONE,
                Window.Untimed.CALL,
                Window.Calendar.MINUTE,
                Window.Calendar.HOUR,
                Window.Calendar.DAY,
                Window.Calendar.WEEK,
                Window.Calendar.MONTH,
                new Window.Fixed(60_000, 7),
                new Window.AnchoredMonth(8),
                new Window.Sliding(60_000))
            .map(
                window ->
                    new Counter(
                        new Shape(window, Map.of("model", "m"), 6),
                        List.of(
                            new Counter.Bucket(NOW - 3, NOW + 4, NOW - 2, NOW - 1, Amount.of(40))),
                        NOW - 9))
            .toList();
    Account account =
        new Account(
            NOW,
            Map.of("requests", counters),
            Map.of("rpm", NOW + 1),
            Map.of("trial", new Account.GrantUse(NOW - 3, Amount.ONE, Amount.of(2))),
            Map.of(
                "month", new Account.AlertMark(NOW - 3, Amount.of(50), Amount.parse("0.8"), true)));
    assertThat(AccountFormat.decode(golden("account", AccountFormat.encode(account))))
        .usingRecursiveComparison()
        .withEqualsForType(Shape::equals, Shape.class)
        .isEqualTo(account);
  }

  @Test
  void keys() throws IOException {
    ByteArrayOutputStream keys = new ByteArrayOutputStream();
    List.of(
            Keys.receipt(IDENTITY),
            Keys.account(SCOPE),
            Keys.reservation(IDENTITY),
            Keys.totals("équipe", 20_513),
            Keys.first(Keys.POSITION))
        .forEach(keys::writeBytes);
    golden("keys", keys.toByteArray());
    assertThat(Keys.scopeOf(Keys.account(SCOPE))).isEqualTo(SCOPE);
  }
}
