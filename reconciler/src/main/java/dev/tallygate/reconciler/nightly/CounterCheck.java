package dev.tallygate.reconciler.nightly;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.DayTotals;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.reconciler.database.Copy;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.feed.Bounds;
import dev.tallygate.reconciler.feed.Feed;
import dev.tallygate.reconciler.feed.Item;
import dev.tallygate.reconciler.feed.Offsets;
import dev.tallygate.reconciler.feed.TopicReader;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.format.Format;
import dev.tallygate.topics.format.Formats;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compares the fold's live counters with the recount on the days in {@code checked}. The fold goes
 * on while the recount is held, but a day's counters name the last ledger entry that they include,
 * so the entries in between are added to what is expected.
 */
final class CounterCheck implements AutoCloseable {
  static final String PLACE = "counters";

  private static final Format<DayTotals> TOTALS = Formats.BUILT_IN.totals();
  private static final String DRIFT =
      """
      create temp table drift as
      select team_id, metric, hour, nullif(sum(expected), 0) as expected, nullif(sum(found), 0) as found
      from (table counters_batch union all select team_id, metric, hour, value, 0 from (%s) recounted) amounts
      group by 1, 2, 3 having sum(expected) <> sum(found)
      """
          .formatted(TableCheck.hours("recount_detail"));

  private record TeamDay(String team, LocalDate day) {}

  private final Feed<DayTotals> published;
  private final Bounds ledger;
  private final TopicReader<LedgerEntry> tail;

  CounterCheck(KafkaCluster kafka, Database database) {
    published = new Feed<>("counters", kafka, TOTALS, database, CounterCheck::keepLatest);
    ledger = new Bounds(kafka, Topics.LEDGER);
    tail = new TopicReader<>(kafka, Formats.BUILT_IN.ledger());
  }

  private static void keepLatest(Connection connection, List<Item<DayTotals>> batch)
      throws SQLException {
    Map<TeamDay, DayTotals> latest = new HashMap<>();
    batch.forEach(
        item -> latest.put(new TeamDay(item.value().team(), item.value().day()), item.value()));
    Sql.execute(
        connection,
        "create temp table if not exists totals_batch (like recount_counters) on commit delete rows");
    try (Copy copy = new Copy(connection, "totals_batch")) {
      for (DayTotals totals : latest.values()) {
        copy.row(totals.team(), totals.day(), TOTALS.encode(totals));
      }
    }
    Sql.execute(
        connection,
        """
        insert into recount_counters table totals_batch on conflict (team_id, day) do update set record = excluded.record;
        insert into recount_days select team_id, day from totals_batch on conflict do nothing
        """);
  }

  /** Takes in the counters published so far, and marks their days. */
  void refresh() {
    published.advanceTo(published.bounds().end());
  }

  void forget(Connection connection) throws SQLException {
    published.rewind(connection);
    Sql.execute(connection, "truncate recount_counters");
  }

  /**
   * Leaves the days that differ marked, since only the fold can repair them.
   *
   * @param recounted where the recount stands; the counters must have been refreshed since it got
   *     there
   * @param run the run that records the findings, or null to record none
   * @return how many counters differ
   */
  long run(Connection connection, Offsets recounted, @Nullable Long run) throws SQLException {
    List<byte[]> records =
        Sql.query(
            connection,
            "select (select record from recount_counters r where r.team_id = c.team_id and r.day = c.day) from checked c",
            row -> requireNonNullElse(row.getBytes(1), new byte[0]));
    Sql.execute(
        connection,
        """
        create temp table if not exists counters_batch
          (team_id text collate "C", metric text collate "C", hour timestamptz, expected numeric, found numeric) on commit delete rows
        """);
    try (Copy copy = new Copy(connection, "counters_batch")) {
      Map<TeamDay, Long> sequences = new HashMap<>();
      for (byte[] record : records) {
        if (record.length > 0) {
          DayTotals totals = TOTALS.decode(record);
          sequences.put(new TeamDay(totals.team(), totals.day()), totals.sequence());
          copyFound(totals, copy);
        }
      }
      copyTail(recounted, sequences, copy);
    }
    long drifted = Sql.update(connection, DRIFT);
    if (drifted > 0 && run != null) {
      Drift.record(
          connection,
          run,
          PLACE,
          drifted,
          false,
          "select team_id, metric, hour::date as day, to_char(hour, 'HH24:MI') as detail, expected, found from drift");
    }
    Sql.execute(
        connection,
        "insert into recount_days select distinct team_id, hour::date from drift on conflict do nothing; drop table drift");
    return drifted;
  }

  private static void copyFound(DayTotals totals, Copy copy) throws SQLException {
    Instant midnight = totals.day().atStartOfDay(ZoneOffset.UTC).toInstant();
    for (Map.Entry<String, List<Amount>> metric : totals.hours().entrySet()) {
      for (int hour = 0; hour < metric.getValue().size(); hour++) {
        Amount amount = metric.getValue().get(hour);
        if (!amount.isZero()) {
          copy.row(
              totals.team(), metric.getKey(), midnight.plus(Duration.ofHours(hour)), 0, amount);
        }
      }
    }
  }

  private void copyTail(Offsets recounted, Map<TeamDay, Long> sequences, Copy copy)
      throws SQLException {
    Offsets end = ledger.end();
    for (Offsets at = recounted; !at.reached(end); ) {
      TopicReader.Batch<LedgerEntry> batch = tail.read(at, end);
      for (Item<LedgerEntry> item : batch.items()) {
        Event event = item.value().event();
        if (item.value().sequence()
            <= sequences.getOrDefault(
                new TeamDay(event.team(), Partitions.dayOf(event.time())), 0L)) {
          for (Map.Entry<String, Amount> quantity : event.quantities().entrySet()) {
            copy.row(
                event.team(),
                quantity.getKey(),
                Instant.ofEpochMilli(event.time()).truncatedTo(ChronoUnit.HOURS),
                quantity.getValue(),
                0);
          }
        }
      }
      at = batch.end();
    }
  }

  @Override
  public void close() {
    published.close();
    tail.close();
  }
}
