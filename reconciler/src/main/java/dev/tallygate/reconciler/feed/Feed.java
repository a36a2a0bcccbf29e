package dev.tallygate.reconciler.feed;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.format.Format;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One named reading of a topic into Postgres. Each batch is one transaction that locks the feed,
 * reads on from the saved offsets, writes, and saves the new ones. So any thread of any node may
 * advance it, and may be killed at any point.
 */
public final class Feed<T> implements AutoCloseable {
  /** Writes a batch's rows, in the transaction that saves its offsets. */
  public interface Writer<T> {
    void write(Connection connection, List<Item<T>> batch) throws SQLException;
  }

  private final String name;
  private final Database database;
  private final Bounds bounds;
  private final TopicReader<T> reader;
  private final Writer<T> writer;
  private final Lock turn = new ReentrantLock(true);
  private volatile @Nullable String topicId;
  private volatile Offsets seen;

  public Feed(
      String name, KafkaCluster kafka, Format<T> format, Database database, Writer<T> writer) {
    this.name = name;
    this.database = database;
    this.writer = writer;
    bounds = new Bounds(kafka, format.topic());
    reader = new TopicReader<>(kafka, format);
    seen = new Offsets(Collections.nCopies(kafka.partitions(), 0L));
  }

  public Bounds bounds() {
    return bounds;
  }

  /** Its place when this node last looked, which is known also while Postgres is away. */
  public Offsets seen() {
    return seen;
  }

  /**
   * Returns once the feed has reached this place, with the number of records that this call wrote.
   */
  public long advanceTo(Offsets end) {
    long records = 0;
    TopicReader.Batch<T> batch;
    do {
      turn.lock();
      try {
        batch = database.transaction(connection -> step(connection, end));
        seen = batch.end();
      } finally {
        turn.unlock();
      }
      records += batch.items().size();
    } while (!batch.end().reached(end));
    return records;
  }

  private TopicReader.Batch<T> step(Connection connection, Offsets end) throws SQLException {
    Offsets from = hold(connection);
    if (from.reached(end)) {
      return new TopicReader.Batch<>(List.of(), from);
    }
    TopicReader.Batch<T> batch = reader.read(from, end);
    if (!batch.items().isEmpty()) {
      writer.write(connection, batch.items());
    }
    Sql.update(
        connection,
        """
        insert into sync_positions (feed, kafka_partition, topic_id, next_offset)
        select ?, number - 1, ?, next_offset from unnest(?::bigint[]) with ordinality place (next_offset, number)
        on conflict (feed, kafka_partition) do update set next_offset = excluded.next_offset
        """,
        name,
        topicId(),
        batch.end().next());
    return batch;
  }

  /** Stops the feed on every node until the transaction ends, and says where it stands. */
  public Offsets hold(Connection connection) throws SQLException {
    String id = topicId();
    Sql.lock(connection, "feed " + name);
    List<Long> saved =
        Sql.query(
            connection,
            "select next_offset, topic_id from sync_positions where feed = ? order by kafka_partition",
            row -> {
              if (!row.getString(2).equals(id)) {
                throw Refusal.conflict(
                    "other_ledger",
                    "This Postgres database was filled from another Kafka cluster's topics."
                        + " Give --postgres another database, or replace its usage with `tallygate rebuild`.");
              }
              return row.getLong(1);
            },
            name);
    return saved.isEmpty()
        ? new Offsets(Collections.nCopies(seen.next().size(), 0L))
        : new Offsets(saved);
  }

  /** Sends the feed back to the topic's start. The same transaction must remove what it wrote. */
  public void rewind(Connection connection) throws SQLException {
    Sql.lock(connection, "feed " + name);
    Sql.update(connection, "delete from sync_positions where feed = ?", name);
  }

  /** Whether the saved offsets are those of another topic of the same name. */
  public boolean isForeign(Connection connection) throws SQLException {
    return Sql.one(
        connection,
        "select exists (select from sync_positions where feed = ? and topic_id <> ?)",
        row -> row.getBoolean(1),
        name,
        topicId());
  }

  private String topicId() {
    String id = topicId;
    if (id == null) {
      id = bounds.id();
      topicId = id;
    }
    return id;
  }

  @Override
  public void close() {
    turn.lock();
    try {
      reader.close();
    } finally {
      turn.unlock();
    }
  }
}
