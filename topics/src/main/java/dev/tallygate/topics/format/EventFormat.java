package dev.tallygate.topics.format;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An event's fields, as in the ledger's schema from {@code team} on. */
public final class EventFormat {
  private static final int VERSION = 1;
  private static final Origin[] ORIGINS = Origin.values();

  private EventFormat() {}

  /** The version and then the event. */
  public static byte[] encode(Event event) {
    Out out = new Out().number(VERSION);
    write(out, event);
    return out.toBytes();
  }

  public static Event decode(byte[] value) {
    In in = new In(value);
    in.version(VERSION);
    return read(in);
  }

  /** Values of usage.accepted: each the version and then events, until it has about this size. */
  public static List<byte[]> encode(List<Event> events, int bytes) {
    List<byte[]> values = new ArrayList<>();
    for (Iterator<Event> left = events.iterator(); left.hasNext(); ) {
      Out out = new Out().number(VERSION);
      while (left.hasNext() && out.size() < bytes) {
        write(out, left.next());
      }
      values.add(out.toBytes());
    }
    return values;
  }

  public static List<Event> decodeAll(byte[] value) {
    In in = new In(value);
    in.version(VERSION);
    List<Event> events = new ArrayList<>();
    do {
      events.add(read(in));
    } while (in.hasMore());
    return events;
  }

  /** Writes the event as part of a record that has its own version. */
  public static void write(Out out, Event event) {
    Provenance provenance = event.provenance();
    out.text(event.team()).text(event.identity().source()).text(event.identity().id());
    out.optionalText(event.user()).number(event.time()).amounts(event.quantities());
    out.texts(event.dimensions()).texts(event.metadata()).texts(event.readings());
    out.number(event.fingerprint()).symbol(provenance.origin()).number(provenance.policyVersion());
    out.flag(provenance.unpriced()).flag(provenance.atMaximum());
    out.text(provenance.address()).text(provenance.userAgent());
    Provenance.Outcome outcome = provenance.outcome();
    if (outcome == null) {
      out.number(0).optionalAmount(null);
    } else {
      out.number(1).flag(outcome.success()).optionalAmount(outcome.usefulOutput());
    }
  }

  public static Event read(In in) {
    return new Event(
        new Identity(in.name(), in.name(), in.text()),
        in.optionalText(),
        in.number(),
        in.amounts(),
        in.texts(),
        in.texts(),
        in.texts(),
        in.number(),
        new Provenance(
            in.symbol(ORIGINS),
            in.number(),
            in.flag(),
            in.flag(),
            in.text(),
            in.text(),
            outcome(in)));
  }

  private static Provenance.@Nullable Outcome outcome(In in) {
    boolean known = in.choice(2) == 1;
    boolean success = known && in.flag();
    Amount usefulOutput = in.optionalAmount();
    return known ? new Provenance.Outcome(success, usefulOutput) : null;
  }
}
