package dev.tallygate.ledger.fold;

import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Applies operations. The aggregator and the enforcer both call this, so they cannot disagree. */
public final class Fold {
  private Fold() {}

  /** Applies an operation that was written at the given time. */
  public static Effect apply(Operation operation, Books books, Policy policy, long at) {
    Effect effect = file(operation, books, at);
    for (Event entry : effect.entries()) {
      Postings.post(entry, books, policy, at);
    }
    return effect;
  }

  /** The part of {@link #apply} that settles what enters the ledger, leaving counters alone. */
  public static Effect file(Operation operation, Books books, long at) {
    if (operation instanceof Operation.Charge charge) {
      return charge(charge.event(), books);
    } else if (operation instanceof Operation.Hold hold) {
      return hold(hold.reservation(), books, at);
    } else if (operation instanceof Operation.Free free) {
      return free(free, books, at);
    } else if (operation instanceof Operation.Reverse reverse) {
      return reverse(reverse, books);
    }
    Operation.Block block = (Operation.Block) operation;
    books.edit(block.scope()).block(block.limit(), block.until());
    return Effect.APPLIED;
  }

  /** What charging an event would come to, without doing it. */
  public static Effect.Result foresee(Event event, @Nullable Receipt receipt) {
    if (receipt == null || receipt.lapsed() != null) {
      return Effect.Result.APPLIED;
    }
    return receipt.repeatedBy(event) ? Effect.Result.DUPLICATE : Effect.Result.CONFLICT;
  }

  private static Effect charge(Event event, Books books) {
    Receipt receipt = books.receipt(event.identity());
    Effect.Result result = foresee(event, receipt);
    if (result != Effect.Result.APPLIED) {
      return result == Effect.Result.DUPLICATE ? Effect.DUPLICATE : Effect.CONFLICT;
    }
    long firstAsked = receipt == null ? event.fingerprint() : receipt.firstAsked();
    Reservation open = books.reservation(event.identity());
    if (open != null) {
      firstAsked = open.asked().fingerprint();
      books.free(event.identity());
    }
    books.file(new Receipt(Receipt.State.COUNTED, event, firstAsked, null));
    if (receipt != null && receipt.hasBilledUsage()) {
      return new Effect(
          result, List.of(receipt.event().reversal("settled after expiry"), event), null);
    }
    return new Effect(result, List.of(event), null);
  }

  private static Effect hold(Reservation reservation, Books books, long at) {
    Reservation before = books.reservation(reservation.identity());
    if (before == null && books.receipt(reservation.identity()) != null) {
      return Effect.DUPLICATE;
    }
    books.hold(reservation);
    books.edit(Scope.ofTeam(reservation.identity().team())).advanceTo(at);
    return before == null
        ? new Effect(
            Effect.Result.APPLIED, List.of(), audit(AuditRecord.Kind.RESERVED, reservation, at))
        : Effect.APPLIED;
  }

  private static Effect free(Operation.Free free, Books books, long at) {
    Reservation open = books.reservation(free.identity());
    if (open == null) {
      return Effect.DUPLICATE;
    }
    books.free(free.identity());
    Event asked = open.asked();
    Event billed =
        asked
            .with(free.expired() ? open.progress() : Map.of())
            .with(asked.provenance().as(Origin.EXPIRY));
    Receipt receipt =
        new Receipt(
            free.expired() ? Receipt.State.EXPIRED : Receipt.State.RELEASED,
            billed,
            asked.fingerprint(),
            open);
    books.file(receipt);
    return new Effect(
        Effect.Result.APPLIED,
        receipt.hasBilledUsage() ? List.of(billed) : List.of(),
        audit(free.expired() ? AuditRecord.Kind.EXPIRED : AuditRecord.Kind.RELEASED, open, at));
  }

  private static Effect reverse(Operation.Reverse reverse, Books books) {
    Receipt receipt = books.receipt(reverse.identity());
    if (receipt == null || !receipt.hasBilledUsage()) {
      return Effect.DUPLICATE;
    }
    books.file(new Receipt(Receipt.State.VOIDED, receipt.event(), receipt.firstAsked(), null));
    return new Effect(
        Effect.Result.APPLIED, List.of(receipt.event().reversal(reverse.reason())), null);
  }

  private static AuditRecord audit(AuditRecord.Kind kind, Reservation reservation, long at) {
    return new AuditRecord(kind, at, reservation.asked(), reservation.granted(), "", "", "", 1);
  }
}
