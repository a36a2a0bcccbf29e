package dev.tallygate.reconciler.nightly;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.reconciler.database.Copy;
import dev.tallygate.reconciler.database.Jsonb;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.database.Sums;
import dev.tallygate.reconciler.feed.Feed;
import dev.tallygate.reconciler.feed.Item;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Adds up the ledger a second time, into tables of its own, and marks each day that it touches. It
 * shares no arithmetic with the fold or the sync: it copies each quantity as it stands, and
 * Postgres does the sums.
 */
final class Recount implements Feed.Writer<LedgerEntry> {
  private static final String DETAIL =
      """
      select team_id, metric, date_trunc('hour', time) as hour, user_id, source, dimensions, unpriced, sum(%s) as value
      from recount_batch where %s group by 1, 2, 3, 4, 5, 6, 7
      """;

  private final Supplier<Policy> policy;

  Recount(Supplier<Policy> policy) {
    this.policy = policy;
  }

  @Override
  public void write(Connection connection, List<Item<LedgerEntry>> batch) throws SQLException {
    Metrics metrics = policy.get().metrics();
    Sql.execute(
        connection,
        """
        set local work_mem = '64MB';
        create temp table if not exists recount_batch (team_id text collate "C", metric text collate "C", time timestamptz,
          user_id text collate "C", source text, dimensions jsonb, unpriced boolean, is_level boolean, value numeric)
        on commit delete rows
        """);
    try (Copy copy = new Copy(connection, "recount_batch")) {
      for (Item<LedgerEntry> item : batch) {
        Event event = item.value().event();
        String time = Instant.ofEpochMilli(event.time()).toString();
        String dimensions = Jsonb.of(event.dimensions());
        for (Map.Entry<String, Amount> quantity : event.quantities().entrySet()) {
          copy.row(
              event.team(),
              quantity.getKey(),
              time,
              requireNonNullElse(event.attribute(Event.USER), ""),
              event.identity().source(),
              dimensions,
              event.provenance().unpriced(),
              metrics.kind(quantity.getKey()) == Metric.Kind.LEVEL,
              quantity.getValue());
        }
      }
    }
    Sums.RECOUNT_DETAIL.add(connection, DETAIL.formatted("value", "true"));
    Sums.RECOUNT_MOMENTS.add(
        connection, DETAIL.formatted("value * extract(epoch from time) * 1000", "is_level"));
    Sums.RECOUNT_DAILY.add(
        connection,
        "select team_id, metric, time::date as day, sum(value) as value from recount_batch group by 1, 2, 3");
    Sql.execute(
        connection,
        "insert into recount_days select distinct team_id, time::date from recount_batch on conflict do nothing");
  }
}
