package dev.tallygate.ledger.reservation;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.ReservationSettings;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Stops work that has run far past what was reserved for it. */
public final class Breaker {
  private static final Amount MILLIS_A_SECOND = Amount.of(1000);

  private Breaker() {}

  /** Why this progress trips the breaker, or null if it does not. */
  public static @Nullable String cause(
      Reservation reservation,
      Map<String, Amount> progress,
      ReservationSettings settings,
      long now) {
    // A report in the first moments would make any rate look enormous.
    Amount seconds =
        Amount.of(now - reservation.asked().time()).dividedBy(MILLIS_A_SECOND).max(Amount.ONE);
    for (Map.Entry<String, Amount> entry : new TreeMap<>(progress).entrySet()) {
      String metric = entry.getKey();
      Amount used = entry.getValue();
      Amount granted = reservation.granted().getOrDefault(metric, Amount.ZERO);
      if (granted.signum() > 0 && used.exceeds(granted.times(settings.breakerShare()))) {
        return "it has used "
            + used.grouped()
            + " "
            + metric
            + " of "
            + granted.grouped()
            + " reserved";
      }
      Amount rate = reservation.expectedRate().get(metric);
      if (rate != null && used.exceeds(rate.times(settings.breakerRate()).times(seconds))) {
        return "it has used "
            + used.grouped()
            + " "
            + metric
            + " in "
            + seconds.floor()
            + " s, where "
            + rate.grouped()
            + " a second was expected";
      }
    }
    return null;
  }

  /** The penalty on the reservation's user, if it has one. */
  public static @Nullable Adjustment penalty(
      Reservation reservation, String reason, ReservationSettings settings, long now) {
    String user = reservation.asked().user();
    if (user == null) {
      return null;
    }
    // One id for each user, so that a second trip renews the penalty rather than compounding it.
    String team = reservation.identity().team();
    return new Adjustment(
        "breaker-" + Alert.idOf(team, user),
        Adjustment.Kind.PENALTY,
        team,
        Map.of(Event.USER, user),
        null,
        null,
        settings.breakerPenalty(),
        now,
        now + settings.breakerPenaltyFor(),
        0,
        0,
        reason,
        false,
        true,
        false);
  }

  public static Alert alert(Reservation reservation, String reason, long now) {
    Identity identity = reservation.identity();
    String user = reservation.asked().user();
    return new Alert(
        Alert.idOf(Alert.Kind.BREAKER, identity.team(), identity.source(), identity.id()),
        Alert.Kind.BREAKER,
        now,
        identity.team(),
        user == null ? Map.of() : Map.of(Event.USER, user),
        "",
        "",
        reason,
        Map.of());
  }
}
