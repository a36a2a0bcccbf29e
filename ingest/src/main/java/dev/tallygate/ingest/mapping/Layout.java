package dev.tallygate.ingest.mapping;

import dev.tallygate.ingest.file.Cells;
import dev.tallygate.ingest.file.Table;
import dev.tallygate.ingest.mapping.Mapping.Field;
import dev.tallygate.ingest.mapping.Mapping.Link;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Which column of a table holds what: as the flags say, or else as its header shows. */
final class Layout {
  /** A column, by index, and the name under which it is read. */
  record Use(int column, String name) {}

  private static final List<String> TIME_NAMES =
      List.of("time", "timestamp", "datetime", "created_at", "date", "day");

  /**
   * Cursor's three kinds of input exclude each other, where Tallygate's input includes the cache.
   */
  private static final List<Link> CURSOR =
      List.of(
          new Link("Input (w/o Cache Write)", Metric.TOKENS_INPUT),
          new Link("Input (w/ Cache Write)", Metric.TOKENS_INPUT),
          new Link("Input (w/ Cache Write)", Metric.TOKENS_CACHE_WRITE),
          new Link("Cache Read", Metric.TOKENS_INPUT),
          new Link("Cache Read", Metric.TOKENS_CACHE_READ),
          new Link("Output Tokens", Metric.TOKENS_OUTPUT));

  /** Later exports restate these for the same request, so they can be no part of its identity. */
  private static final List<Link> CURSOR_METADATA =
      List.of(
          new Link("Cost", "cursor_cost"),
          new Link("Kind", "cursor_kind"),
          new Link("Max Mode", "cursor_max_mode"));

  final Map<Field, Integer> fields = new EnumMap<>(Field.class);

  /** The value of a field that has no column. */
  final Map<Field, String> constants = new EnumMap<>(Field.class);

  final Set<Use> metrics = new LinkedHashSet<>();
  final List<Use> dimensions = new ArrayList<>();
  final List<Use> metadata = new ArrayList<>();
  final boolean cursor;
  private final Table table;

  Layout(Table table, Mapping mapping) {
    this.table = table;
    this.cursor =
        mapping.metrics().isEmpty()
            && CURSOR.stream().allMatch(link -> table.find(link.column()) != Table.ABSENT);
    mapping.fields().forEach((field, column) -> fields.put(field, table.require(column)));
    mapping.metrics().forEach(link -> metrics.add(use(link)));
    mapping.dimensions().forEach(link -> dimensions.add(use(link)));
    if (mapping.team() != null) {
      constants.put(Field.TEAM, mapping.team());
    }
    if (mapping.source() != null) {
      constants.put(Field.SOURCE, mapping.source());
    }
    if (cursor) {
      readAsCursor();
    } else if (!mapping.namesMetrics()) {
      readByNames();
    }
    assume(Field.TEAM, "team");
    TIME_NAMES.forEach(name -> assume(Field.TIME, name));
    if (metrics.isEmpty() && mapping.counted() == null) {
      throw table
          .file()
          .refusal(
              "has no column that is named for a metric; say what to count with --map COLUMN=METRIC. "
                  + table.listColumns());
    }
    if (!fields.containsKey(Field.TEAM) && !constants.containsKey(Field.TEAM)) {
      throw table
          .file()
          .refusal(
              "does not say whose usage it is; pass --team NAME or --team-column COLUMN. "
                  + table.listColumns());
    }
  }

  /** The names by which the header can be told from the rows above it. */
  static List<String> expected(Mapping mapping) {
    List<String> names = new ArrayList<>(mapping.columns());
    if (mapping.metrics().isEmpty()) {
      CURSOR.forEach(link -> names.add(link.column()));
      Metrics.BUILT_IN.all().forEach(metric -> names.add(metric.name()));
      Stream.of(Field.values()).forEach(field -> names.add(field.label()));
    }
    return names;
  }

  private Use use(Link link) {
    return new Use(table.require(link.column()), link.name());
  }

  private void assume(Field field, String name) {
    if (!fields.containsKey(field)
        && !constants.containsKey(field)
        && table.find(name) != Table.ABSENT) {
      fields.put(field, table.find(name));
    }
  }

  private void readAsCursor() {
    CURSOR.forEach(link -> metrics.add(use(link)));
    CURSOR_METADATA.stream()
        .filter(link -> table.find(link.column()) != Table.ABSENT)
        .forEach(link -> metadata.add(use(link)));
    if (table.find("Model") != Table.ABSENT) {
      dimensions.add(use(new Link("Model", "model")));
    }
    assume(Field.USER, "User");
    constants.putIfAbsent(Field.SOURCE, "cursor");
    if (!fields.containsKey(Field.TEAM)) {
      constants.putIfAbsent(Field.TEAM, "cursor");
    }
  }

  /**
   * Events laid flat: columns named for their fields and metrics, or like {@code dimensions.model}.
   */
  private void readByNames() {
    Stream.of(Field.values()).forEach(field -> assume(field, field.label()));
    for (Metric metric :
        Metrics.BUILT_IN.all().stream().sorted(Comparator.comparing(Metric::name)).toList()) {
      if (table.find(metric.name()) != Table.ABSENT) {
        metrics.add(use(new Link(metric.name(), metric.name())));
      }
    }
    Map<String, Collection<Use>> byPrefix =
        Map.of("quantities", metrics, "dimensions", dimensions, "metadata", metadata);
    for (String column : table.columns()) {
      String[] parts = column.split("\\.", 2);
      Collection<Use> uses = byPrefix.get(Cells.key(parts[0]));
      if (uses != null && parts.length == 2) {
        uses.add(use(new Link(column, parts[1])));
      }
    }
  }

  int column(Field field) {
    return fields.getOrDefault(field, Table.ABSENT);
  }

  /** All that a column is read as, in words; nothing if it is not read. */
  List<String> meanings(int column) {
    List<String> meanings = new ArrayList<>();
    fields.forEach(
        (field, index) -> {
          if (index == column) {
            meanings.add(field.label());
          }
        });
    name(meanings, "metric ", metrics, column);
    name(meanings, "dimension ", dimensions, column);
    name(meanings, "metadata ", metadata, column);
    return meanings;
  }

  private static void name(List<String> meanings, String kind, Collection<Use> uses, int column) {
    uses.stream()
        .filter(use -> use.column() == column)
        .forEach(use -> meanings.add(kind + use.name()));
  }
}
