package dev.tallygate.ledger.reservation;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Policy;
import java.util.HashMap;
import java.util.Map;

/** Works out what a reservation is billed: its progress so far, or its settlement. */
public final class Billing {
  private Billing() {}

  /**
   * The event that settles a reservation, in the period in which that began.
   *
   * @param report the settlement, checked and priced at the reservation's time and dimensions
   * @param named the settlement's quantities as they were given
   */
  public static Event settlement(
      Reservation reservation,
      Event report,
      Map<String, Amount> named,
      Map<String, Amount> details,
      Policy policy) {
    Metrics metrics = policy.metrics();
    Map<String, Amount> billed = new HashMap<>(named);
    reservation
        .given()
        .forEach(
            (metric, reserved) -> {
              boolean superseded =
                  report.quantities().containsKey(metric)
                      || named.keySet().stream()
                          .anyMatch(
                              whole ->
                                  !whole.equals(Metric.COST) && metrics.includes(whole, metric))
                      || (isBreakdownOfTokens(metric)
                          && report.quantities().containsKey(Metric.TOKENS));
              if (!superseded) {
                billed.put(metric, reserved);
              }
            });

    billed.keySet().removeIf(metric -> metrics.kind(metric) == Metric.Kind.SLOT);
    Event priced = EventRules.price(report.with(billed), details, policy);
    return priced.with(surcharged(priced.quantities(), reservation.surcharge(), metrics));
  }

  /** Progress only grows, so that a report which was overtaken on its way changes nothing. */
  public static Map<String, Amount> progress(
      Reservation reservation, Event report, Metrics metrics) {
    Map<String, Amount> progress = new HashMap<>(reservation.progress());
    surcharged(report.quantities(), reservation.surcharge(), metrics)
        .forEach(
            (metric, amount) -> {
              if (metrics.kind(metric) != Metric.Kind.SLOT && amount.signum() > 0) {
                progress.merge(metric, amount, Amount::max);
              }
            });
    return progress;
  }

  /** The quantities with a share added to their cost, and to every sum that includes the cost. */
  public static Map<String, Amount> surcharged(
      Map<String, Amount> quantities, Amount share, Metrics metrics) {
    if (share.isZero()) {
      return quantities;
    }
    Amount extra = quantities.getOrDefault(Metric.COST, Amount.ZERO).times(share);
    Map<String, Amount> raised = new HashMap<>(quantities);
    raised.replaceAll(
        (metric, amount) -> metrics.includes(metric, Metric.COST) ? amount.plus(extra) : amount);
    return raised;
  }

  /** Cached and reasoning tokens are counted within input and output, and so settled with them. */
  private static boolean isBreakdownOfTokens(String metric) {
    return metric.equals(Metric.TOKENS_CACHE_READ)
        || metric.equals(Metric.TOKENS_CACHE_WRITE)
        || metric.equals(Metric.TOKENS_REASONING);
  }
}
