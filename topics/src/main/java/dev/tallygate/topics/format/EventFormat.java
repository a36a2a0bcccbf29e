package dev.tallygate.topics.format;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import org.jspecify.annotations.Nullable;

/** An event's fields, as in the ledger's schema from {@code team} on. */
public final class EventFormat {
  private static final int VERSION = 1;
  private static final Origin[] ORIGINS = Origin.values();

  private EventFormat() {}

  /** A whole value of usage.accepted. */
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
        new Identity(in.text(), in.text(), in.text()),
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
