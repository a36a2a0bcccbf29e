package dev.tallygate.ledger.policy;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns CloudEvents of one type into usage. A meter that counts or sums declares a metric named
 * after its slug; the others yield readings, which Postgres aggregates and limits cannot use.
 *
 * @param valueProperty a JSON path into the event's data; absent for {@code COUNT}
 * @param groupBy dimension names and their JSON paths
 */
public record Meter(
    String slug,
    String eventType,
    Aggregation aggregation,
    @Nullable String valueProperty,
    Map<String, String> groupBy) {

  /** OpenMeter's aggregations. */
  public enum Aggregation {
    SUM,
    COUNT,
    UNIQUE_COUNT,
    MIN,
    MAX,
    AVG,
    LATEST;

    public boolean addsUp() {
      return this == SUM || this == COUNT;
    }
  }
}
