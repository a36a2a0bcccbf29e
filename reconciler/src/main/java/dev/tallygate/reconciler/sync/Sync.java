package dev.tallygate.reconciler.sync;

import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.feed.Chore;
import dev.tallygate.reconciler.feed.Feed;
import dev.tallygate.reconciler.feed.Offsets;
import dev.tallygate.topics.FoldBarrier;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.format.Formats;
import dev.tallygate.topics.policy.Revision;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The feeds that fill the analyst's tables. */
public final class Sync implements AutoCloseable {
  private static final Duration PAUSE = Duration.ofMillis(500);
  private static final Duration FOLD_PATIENCE = Duration.ofMinutes(10);

  private final KafkaCluster kafka;
  private final Database database;
  private final Supplier<List<Revision>> history;
  private final Feed<LedgerEntry> aggregates;
  private final Feed<LedgerEntry> entries;
  private final Map<String, Feed<?>> feeds;
  private final List<Chore> chores = new ArrayList<>();
  private final Map<String, Long> lags = new ConcurrentHashMap<>();

  /** Nothing moves until {@link #follow} or {@link #catchUp}. */
  public Sync(
      KafkaCluster kafka,
      Database database,
      Supplier<Policy> policy,
      Supplier<List<Revision>> history,
      Clock clock) {
    this.history = history;
    this.kafka = kafka;
    this.database = database;
    aggregates =
        new Feed<>(
            "aggregates", kafka, Formats.BUILT_IN.ledger(), database, new AggregateWriter(policy));
    entries =
        new Feed<>(
            "entries", kafka, Formats.BUILT_IN.ledger(), database, new EntryWriter(policy, clock));
    feeds =
        Map.of(
            "aggregates",
            aggregates,
            "entries",
            entries,
            "audit",
            new Feed<>("audit", kafka, Formats.BUILT_IN.audit(), database, new AuditWriter(clock)));
  }

  /** Keeps the tables in step from now on, each feed on a thread of its own. */
  public void follow() {
    feeds.forEach(
        (name, feed) ->
            chores.add(
                new Chore(
                    "sync of " + name,
                    PAUSE,
                    () -> {
                      Offsets end = feed.bounds().committedEnd();
                      try {
                        feed.advanceTo(end);
                      } finally {
                        lags.put(name, feed.seen().behind(end));
                      }
                    })));
    chores.add(
        new Chore("sync of policy changes", PAUSE.multipliedBy(4), this::writePolicyChanges));
  }

  private void writePolicyChanges() {
    database.run(connection -> PolicyChanges.write(connection, history.get()));
  }

  /** Returns once the tables hold all that was acknowledged before the call. */
  public void catchUp() {
    new FoldBarrier(kafka).await(FOLD_PATIENCE);
    feeds.values().forEach(feed -> feed.advanceTo(feed.bounds().end()));
    writePolicyChanges();
  }

  /** The feed of the ledger into the aggregates. */
  public Feed<LedgerEntry> aggregates() {
    return aggregates;
  }

  /** Offsets that the slowest feed has yet to write. */
  public long lag() {
    return lags.values().stream().mapToLong(Long::longValue).max().orElse(0);
  }

  /**
   * Empties the tables that come from the ledger, so that the feeds fill them again. Where
   * retention has cut the ledger short they hold more than it does, and are left.
   */
  public void restart() {
    boolean whole = aggregates.bounds().start().next().stream().allMatch(offset -> offset == 0);
    database.run(
        connection -> {
          Sql.execute(connection, "set local lock_timeout = '1min'");
          if (aggregates.isForeign(connection)) {
            for (Feed<?> feed : feeds.values()) {
              feed.rewind(connection);
            }
            Sql.execute(
                connection,
                "truncate audit_records, decisions_daily, policy_changes; update installation set first_whole_day = default");
          } else if (!whole) {
            return;
          }
          aggregates.rewind(connection);
          entries.rewind(connection);
          Sql.execute(
              connection,
              "truncate usage_daily, usage_hourly, usage_monthly, usage_detail, level_moments, usage_events, meter_readings");
          Sql.update(
              connection,
              "delete from decisions_daily where outcome = any (?)",
              EntryWriter.OUTCOMES.values());
        });
  }

  @Override
  public void close() {
    chores.forEach(Chore::close);
    feeds.values().forEach(Feed::close);
  }
}
