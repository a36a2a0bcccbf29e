package dev.tallygate.aggregator.format;

import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.reservation.Reservation;
import dev.tallygate.topics.format.EventFormat;
import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;
import java.util.Map;

/** Receipts and reservations as they are stored. */
public final class ReceiptFormat {
  private static final Identity UNNAMED = new Identity("", "", "");
  private static final Receipt.State[] STATES = Receipt.State.values();

  private ReceiptFormat() {}

  /** There is one for every event ever counted, so it leaves out the identity and the metadata. */
  public static byte[] encode(Receipt receipt) {
    Out out = Versions.writing();
    out.symbol(receipt.state());
    EventFormat.write(out, named(receipt.event(), UNNAMED));
    // Nearly always zero, which takes one byte.
    out.number(receipt.firstAsked() ^ receipt.event().fingerprint());
    Reservation lapsed = receipt.lapsed();
    out.flag(lapsed != null);
    if (lapsed != null) {
      write(out, lapsed);
    }
    return out.toBytes();
  }

  public static Receipt decode(Identity identity, byte[] bytes) {
    In in = Versions.reading(bytes);
    Receipt.State state = in.symbol(STATES);
    Event event = named(EventFormat.read(in), identity);
    return new Receipt(
        state, event, in.number() ^ event.fingerprint(), in.flag() ? readReservation(in) : null);
  }

  /** The time of a stored receipt's event. */
  public static long timeOf(byte[] bytes) {
    return decode(UNNAMED, bytes).event().time();
  }

  public static byte[] encode(Reservation reservation) {
    Out out = Versions.writing();
    write(out, reservation);
    return out.toBytes();
  }

  public static Reservation decodeReservation(byte[] bytes) {
    return readReservation(Versions.reading(bytes));
  }

  static void write(Out out, Reservation reservation) {
    EventFormat.write(out, reservation.asked());
    out.amounts(reservation.given());
    out.amounts(reservation.granted());
    out.amounts(reservation.progress());
    out.amounts(reservation.expectedRate());
    out.number(reservation.ttl());
    out.number(reservation.expiresAt());
    out.amount(reservation.surcharge());
    out.flag(reservation.tripped());
  }

  static Reservation readReservation(In in) {
    return new Reservation(
        EventFormat.read(in),
        in.amounts(),
        in.amounts(),
        in.amounts(),
        in.amounts(),
        in.number(),
        in.number(),
        in.amount(),
        in.flag());
  }

  private static Event named(Event event, Identity identity) {
    return new Event(
        identity,
        event.user(),
        event.time(),
        event.quantities(),
        event.dimensions(),
        Map.of(),
        event.readings(),
        event.fingerprint(),
        event.provenance());
  }
}
