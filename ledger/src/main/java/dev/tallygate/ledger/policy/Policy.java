package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.price.PriceBook;
import java.util.List;
import java.util.Map;

/**
 * One version of everything that operators decide.
 *
 * @param meters by slug
 * @param unlisted stands for every team that is not in {@code teams}
 */
public record Policy(
    long version,
    Settings settings,
    Metrics metrics,
    Map<String, Meter> meters,
    PriceBook prices,
    Map<String, Team> teams,
    Team unlisted,
    Adjustments adjustments,
    Signals signals) {

  /** Meters the built-in metrics and limits nothing. */
  public static final Policy EMPTY =
      new Policy(
          0,
          Settings.DEFAULT,
          Metrics.BUILT_IN,
          Map.of(),
          PriceBook.BUILT_IN,
          Map.of(),
          Team.on(new Plan("", List.of(), "", "")),
          Adjustments.NONE,
          Signals.NONE);

  public Team team(String name) {
    return teams.getOrDefault(name, unlisted);
  }
}
