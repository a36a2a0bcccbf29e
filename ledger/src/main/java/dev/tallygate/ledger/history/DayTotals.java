package dev.tallygate.ledger.history;

import dev.tallygate.ledger.amount.Amount;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;

/**
 * A team's absolute totals for one UTC day. For a level they are its net change.
 *
 * @param sequence they include exactly the team's ledger entries of that day up to this one
 * @param hours for each metric, 24 amounts: one for each hour of the day
 */
public record DayTotals(
    String team, LocalDate day, long sequence, Map<String, List<Amount>> hours) {
  public static final int HOURS = 24;

  public Amount total(String metric) {
    return hours.getOrDefault(metric, List.of()).stream().reduce(Amount.ZERO, Amount::plus);
  }
}
