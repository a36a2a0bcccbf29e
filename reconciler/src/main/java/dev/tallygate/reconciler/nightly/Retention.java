package dev.tallygate.reconciler.nightly;

import dev.tallygate.ledger.policy.Settings;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Partitions;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.feed.Bounds;
import dev.tallygate.reconciler.feed.Offsets;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Topics;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Removes what has outlived its time, and keeps track of the days that the ledger can still vouch
 * for.
 */
final class Retention {
  private static final Logger LOG = LoggerFactory.getLogger(Retention.class);

  private static final String LOCK_TIMEOUT = "55P03";

  private final KafkaCluster kafka;
  private final Database database;
  private final Bounds ledger;

  Retention(KafkaCluster kafka, Database database) {
    this.kafka = kafka;
    this.database = database;
    ledger = new Bounds(kafka, Topics.LEDGER);
  }

  /**
   * Takes the days that may have lost entries out of the comparison, which would otherwise "repair"
   * them. All partitions are cut at one time, so no lost entry is younger than the oldest one left.
   */
  void sealCutDays(Settings settings, long now) {
    List<ListOffsetsResultInfo> first = ledger.firstSince(0);
    Offsets start = ledger.start();
    OptionalLong cut =
        IntStream.range(0, first.size())
            .filter(partition -> start.of(partition) > 0)
            .mapToLong(
                partition ->
                    first.get(partition).offset() < 0 ? now : first.get(partition).timestamp())
            .min();
    cut.ifPresent(
        time ->
            database.run(
                connection ->
                    Sql.update(
                        connection,
                        "update installation set first_whole_day = greatest(first_whole_day, ?)",
                        Partitions.dayOf(time + settings.maxTimeAhead()).plusDays(1))));
  }

  /** Only for when the sync and the recount have caught up. */
  void prune(Settings settings, long now) {
    if (settings.retention() != Period.NEVER) {
      cutLedger(now - Math.max(settings.retention(), Topics.SHORTEST_LEDGER.toMillis()));
      sealCutDays(settings, now);
      database.run(
          connection ->
              Sql.execute(
                  connection,
                  """
          delete from recount_daily using installation where day < first_whole_day;
          delete from recount_counters using installation where day < first_whole_day;
          delete from recount_detail using installation where hour < first_whole_day;
          delete from recount_moments using installation where hour < first_whole_day
          """));
    }
    for (Partitions table : List.of(Partitions.USAGE_EVENTS, Partitions.AUDIT_RECORDS)) {
      database
          .session(connection -> table.before(connection, Partitions.firstKeptDay(now)))
          .forEach(this::drop);
    }
  }

  private void cutLedger(long before) {
    Offsets end = ledger.committedEnd();
    List<ListOffsetsResultInfo> kept = ledger.firstSince(Math.max(0, before));
    Map<TopicPartition, RecordsToDelete> cuts = new HashMap<>();
    for (TopicPartition partition : ledger.partitions()) {
      long offset = kept.get(partition.partition()).offset();
      cuts.put(
          partition,
          RecordsToDelete.beforeOffset(offset < 0 ? end.of(partition.partition()) : offset));
    }
    Bounds.answer(kafka.admin().deleteRecords(cuts).all());
  }

  /**
   * Waiting behind an analyst's query would hold up the sync, so a busy partition is left for the
   * next run.
   */
  private void drop(String partition) {
    database.session(
        connection -> {
          try {
            return Sql.transaction(
                connection,
                same -> {
                  Sql.execute(same, "set local lock_timeout = '2s'; drop table " + partition);
                  return true;
                });
          } catch (SQLException e) {
            if (!LOCK_TIMEOUT.equals(e.getSQLState())) {
              throw e;
            }
            LOG.info("{} is in use; the next run drops it", partition);
            return false;
          }
        });
  }
}
