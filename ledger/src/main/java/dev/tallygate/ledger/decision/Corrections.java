package dev.tallygate.ledger.decision;

import dev.tallygate.ledger.account.Books;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.fold.Effect;
import dev.tallygate.ledger.fold.Fold;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.ledger.refusal.Refusal;

/** Usage reported after the fact and its withdrawal, neither of which a limit can deny. */
public final class Corrections {
  private Corrections() {}

  public static Ruling<Effect.Result> count(Books books, Event event) {
    Effect.Result result = Fold.foresee(event, books.receipt(event.identity()));
    return result == Effect.Result.APPLIED
        ? Ruling.of(result, new Operation.Charge(event))
        : Ruling.of(result);
  }

  /** Reverses a counted event in its own period. Its identity stays taken. */
  public static Ruling<Effect.Result> reverse(Books books, Identity identity, String reason) {
    Receipt receipt = books.receipt(identity);
    if (receipt != null && receipt.state() == Receipt.State.VOIDED) {
      return Ruling.of(Effect.Result.DUPLICATE);
    }
    if (receipt == null || !receipt.hasBilledUsage()) {
      throw Refusal.notFound(
          "id: team "
              + Refusal.quote(identity.team())
              + " has no counted event "
              + Refusal.quote(identity.id())
              + " from source "
              + Refusal.quote(identity.source()));
    }
    return Ruling.of(Effect.Result.APPLIED, new Operation.Reverse(identity, reason));
  }
}
