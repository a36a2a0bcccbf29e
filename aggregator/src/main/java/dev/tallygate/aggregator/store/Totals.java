package dev.tallygate.aggregator.store;

import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.topics.format.Formats;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Each team's hourly totals by UTC day. */
public final class Totals {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  private record TeamDay(String team, long epochDay) {
    /** Written out, like {@link #hashCode}, because every event looks its day up. */
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof TeamDay that && epochDay == that.epochDay && team.equals(that.team);
    }

    @Override
    public int hashCode() {
      return team.hashCode() * 0x9e3779b1 + Long.hashCode(epochDay);
    }
  }

  private static final class Day {
    final Map<String, Amount[]> hours = new HashMap<>();
    long sequence;
  }

  private final Store store;
  private final WriteBack<TeamDay, Day> days;

  public Totals(Store store, Budget budget) {
    this.days = new WriteBack<>(budget.accounts() / 2, this::load);
    this.store = store;
  }

  public void add(LedgerEntry entry) {
    Event event = entry.event();
    long hour = event.time() / HOUR;
    Day day = days.edit(new TeamDay(event.team(), hour / DayTotals.HOURS));
    day.sequence = entry.sequence();
    int index = (int) (hour % DayTotals.HOURS);
    event
        .quantities()
        .forEach(
            (metric, amount) -> {
              Amount[] hours =
                  day.hours.computeIfAbsent(
                      metric,
                      absent ->
                          Collections.nCopies(DayTotals.HOURS, Amount.ZERO).toArray(Amount[]::new));
              hours[index] = hours[index].plus(amount);
            });
  }

  public int unwritten() {
    return days.unwritten();
  }

  /** Forgets the days in memory, whose stored form is about to be deleted. */
  public void forget() {
    days.clear();
  }

  /** Stores the days that have changed, and returns them. */
  public List<DayTotals> write() {
    List<DayTotals> written = new ArrayList<>(unwritten());
    List<Store.Entry> entries = new ArrayList<>(unwritten());
    days.forEachChanged(
        (key, day) -> {
          Map<String, List<Amount>> hours = new HashMap<>();
          day.hours.forEach((metric, amounts) -> hours.put(metric, List.of(amounts)));
          DayTotals totals =
              new DayTotals(key.team(), LocalDate.ofEpochDay(key.epochDay()), day.sequence, hours);
          written.add(totals);
          entries.add(
              new Store.Entry(
                  Keys.totals(key.team(), key.epochDay()),
                  Formats.BUILT_IN.totals().encode(totals)));
        });
    store.write(entries);
    days.markWritten();
    return written;
  }

  private Day load(TeamDay key) {
    Day day = new Day();
    byte[] stored = store.get(Keys.totals(key.team(), key.epochDay()));
    if (stored != null) {
      Formats.BUILT_IN
          .totals()
          .decode(stored)
          .hours()
          .forEach((metric, amounts) -> day.hours.put(metric, amounts.toArray(Amount[]::new)));
    }
    return day;
  }
}
