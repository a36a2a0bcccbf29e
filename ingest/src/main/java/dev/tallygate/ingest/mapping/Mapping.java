package dev.tallygate.ingest.mapping;

import dev.tallygate.ingest.file.NumberColumn.Decimal;
import dev.tallygate.ingest.file.TimeColumn.DateOrder;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a file. Null means not said.
 *
 * @param counted a metric of which every row is one
 * @param zone that of times that name none
 */
public record Mapping(
    @Nullable String team,
    @Nullable String source,
    Map<Field, String> fields,
    List<Link> metrics,
    List<Link> dimensions,
    @Nullable String counted,
    ZoneId zone,
    @Nullable Character delimiter,
    @Nullable Decimal decimal,
    @Nullable DateOrder dateOrder) {

  /** The parts of an event that one column holds. */
  public enum Field {
    ID,
    SOURCE,
    TEAM,
    USER,
    TIME;

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A column and the name under which it is read. */
  public record Link(String column, String name) {}

  boolean namesMetrics() {
    return !metrics.isEmpty() || counted != null;
  }

  List<String> columns() {
    return Stream.concat(
            fields.values().stream(),
            Stream.concat(metrics.stream(), dimensions.stream()).map(Link::column))
        .toList();
  }
}
