package dev.tallygate.reconciler.nightly;

import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.feed.Feed;
import dev.tallygate.reconciler.feed.Offsets;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.format.Formats;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One run's comparison of the ledger, the live counters and the tables. It goes through the marked
 * days a chunk at a time. For each chunk it holds the sync and brings the recount to the same
 * offsets, so that live traffic cannot look like drift.
 */
final class ThreeWayCheck implements AutoCloseable {
  private static final int DAYS_PER_CHUNK = 2_000;
  private static final String TAKE_CHUNK =
      """
      with taken as (
        delete from recount_days where (team_id, day) in (
          select team_id, day from recount_days where (team_id, day) > (?, ?::date) or ? order by team_id, day limit %d)
        returning team_id, day),
      kept as (insert into checked select team_id, day from taken, installation where day >= first_whole_day)
      select team_id, day::text from taken order by taken.team_id desc, taken.day desc limit 1
      """
          .formatted(DAYS_PER_CHUNK);

  /** The last day of a chunk, and how many of the chunk's counters differ. */
  private record Chunk(String team, String day, long driftedCounters) {}

  private final Database database;
  private final Feed<LedgerEntry> aggregates;
  private final Feed<LedgerEntry> recount;
  private final CounterCheck counters;
  private final long run;

  ThreeWayCheck(
      KafkaCluster kafka,
      Database database,
      Feed<LedgerEntry> aggregates,
      Supplier<Policy> policy,
      long run) {
    this.database = database;
    this.aggregates = aggregates;
    this.run = run;
    recount =
        new Feed<>("recount", kafka, Formats.BUILT_IN.ledger(), database, new Recount(policy));
    counters = new CounterCheck(kafka, database);
  }

  /** Forgets all earlier recounts, and marks every day of which any table has a row. */
  void startOver() {
    database.run(
        connection -> {
          recount.rewind(connection);
          counters.forget(connection);
          Sql.execute(connection, "truncate recount_daily, recount_detail, recount_moments");
        });
    database.run(
        connection ->
            Sql.execute(
                connection,
                """
        insert into recount_days
        select team_id, day from usage_daily
        union select team_id, greatest(month, first_whole_day) from usage_monthly, installation
        union select team_id, hour::date from usage_hourly
        union select team_id, hour::date from usage_detail
        union select team_id, hour::date from level_moments
        on conflict do nothing
        """));
  }

  /**
   * Checks the marked days and repairs the tables.
   *
   * @param again whether this follows a repair of the counters, whose drift is recorded already
   * @return how many live counters differ from the ledger
   */
  long check(boolean again) {
    // Nearly all the reading happens here, before anything is held.
    catchUp(aggregates.seen());
    long drifted = 0;
    Optional<Chunk> last = Optional.empty();
    do {
      Optional<Chunk> after = last;
      last = database.transaction(connection -> checkChunk(connection, after, again));
      drifted += last.map(Chunk::driftedCounters).orElse(0L);
    } while (last.isPresent());
    return drifted;
  }

  private void catchUp(Offsets position) {
    long entries = recount.advanceTo(position);
    counters.refresh();
    database.run(
        connection ->
            Sql.update(
                connection,
                "update reconciliation_runs set entries_recounted = entries_recounted + ? where id = ?",
                entries,
                run));
  }

  private Optional<Chunk> checkChunk(Connection connection, Optional<Chunk> after, boolean again)
      throws SQLException {
    Offsets position = aggregates.hold(connection);
    catchUp(position);
    Sql.execute(
        connection,
        """
        set local work_mem = '64MB'; set local lock_timeout = '1min';
        create temp table if not exists checked (like recount_days) on commit delete rows
        """);
    List<Chunk> taken =
        Sql.query(
            connection,
            TAKE_CHUNK,
            row -> new Chunk(row.getString(1), row.getString(2), 0),
            after.map(Chunk::team).orElse(""),
            after.map(Chunk::day).orElse("epoch"),
            after.isEmpty());
    if (taken.isEmpty()) {
      return Optional.empty();
    }
    for (TableCheck table : TableCheck.ALL) {
      table.run(connection, run);
    }
    long drifted = counters.run(connection, position, again ? null : run);
    if (!again) {
      Sql.update(
          connection,
          "update reconciliation_runs set days_checked = days_checked + (select count(*) from checked) where id = ?",
          run);
    }
    return Optional.of(new Chunk(taken.get(0).team(), taken.get(0).day(), drifted));
  }

  @Override
  public void close() {
    recount.close();
    counters.close();
  }
}
