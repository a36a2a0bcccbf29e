package dev.tallygate.reconciler.query;

import dev.tallygate.ledger.policy.Meter;
import dev.tallygate.reconciler.database.Query;

/** SQL over {@code meter_readings}. */
final class Readings {
  private Readings() {}

  /** The meter's aggregate of a group of readings. An average is rounded to 12 places. */
  static String aggregate(Meter meter) {
    return switch (meter.aggregation()) {
      case SUM, COUNT -> "sum(value)";
      case UNIQUE_COUNT -> "count(distinct reading)";
      case MIN -> "min(value)";
      case MAX -> "max(value)";
      case AVG -> "round(sum(value)::numeric(90, 24) / nullif(count(value), 0), 12)";
      case LATEST -> "(max(array[extract(epoch from time), sequence, value]))[3]";
    };
  }

  /** From {@code from} to the last condition. */
  static Query from(Meter meter, Span span, Slicing slicing) {
    return new Query()
        .add(
            "from (select *, meter as metric from meter_readings) readings where meter = ?",
            meter.slug())
        .add(meter.aggregation() == Meter.Aggregation.UNIQUE_COUNT ? "" : "and value is not null")
        .and("time >= ?", span.from())
        .and("time < ?", span.to())
        .add(slicing.conditions());
  }
}
