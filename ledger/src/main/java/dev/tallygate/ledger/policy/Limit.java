package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.window.Window;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A limit with all overrides applied.
 *
 * @param max the base maximum; null when unlimited
 * @param since usage before this time does not count: the moment of the last change under {@code
 *     anchor: change}, otherwise 0
 * @param per {@code user} or a dimension, each value of which is limited alone; null for the team
 * @param where the dimension values (or {@code user}) that a call must have to touch the limit
 * @param enabled a disabled limit decides nothing but goes on counting
 * @param code the denial code, if not the usual one for the metric and window
 * @param blockFor the cooling-off period after the limit trips, in milliseconds; 0 for none
 * @param staked whether the team's stake multiplies it
 * @param dynamic whether load, priority, behaviour and health multiply it
 */
public record Limit(
    String name,
    String metric,
    @Nullable Amount max,
    Window window,
    long since,
    @Nullable String per,
    Map<String, String> where,
    Mode mode,
    boolean enabled,
    @Nullable String code,
    long blockFor,
    boolean staked,
    boolean dynamic,
    @Nullable Pools pools) {

  /** What happens to a call that does not fit. */
  public enum Mode {
    HARD,
    SOFT,
    SHADOW
  }

  /**
   * Splits a team's limit among its users. The three shares add up to 1.
   *
   * @param guaranteed the share that the team's listed users get in equal parts
   * @param surcharge the extra cost of usage from the burst share: 0.5 adds half
   * @param reserved an amount, set aside before the shares, that only critical calls may use
   */
  public record Pools(
      Amount guaranteed, Amount shared, Amount burst, Amount surcharge, Amount reserved) {
    public static final Pools DEFAULT =
        new Pools(
            Amount.parse("0.6"),
            Amount.parse("0.3"),
            Amount.parse("0.1"),
            Amount.parse("0.5"),
            Amount.ZERO);
  }
}
