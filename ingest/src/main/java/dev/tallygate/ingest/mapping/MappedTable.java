package dev.tallygate.ingest.mapping;

import static java.util.Objects.requireNonNull;

import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.file.NumberColumn;
import dev.tallygate.ingest.file.Row;
import dev.tallygate.ingest.file.Table;
import dev.tallygate.ingest.file.TimeColumn;
import dev.tallygate.ingest.mapping.Layout.Use;
import dev.tallygate.ingest.mapping.Mapping.Field;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.Reader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table whose rows become events. */
final class MappedTable implements UsageFile {
  /** What spreadsheets, databases and data frames write for no value. */
  private static final Set<String> BLANKS =
      Set.of("", "-", "null", "NULL", "None", "NA", "N/A", "n/a", "\\N");

  private static final Pattern SUM_LABEL =
      Pattern.compile("((grand |sub)?totals?|sum):?", Pattern.CASE_INSENSITIVE);
  private static final Pattern SHORTENED_ID = Pattern.compile("\\d[.,]\\d+E\\+\\d\\d");

  private final Table table;
  private final Mapping mapping;
  private final Layout layout;
  private final Map<Integer, NumberColumn> numbers = new TreeMap<>();
  private final @Nullable TimeColumn times;
  private final Lookalikes teams = new Lookalikes();
  private final Set<Integer> filled = new HashSet<>();
  private long rows;
  private long sums;

  MappedTable(Table table, Mapping mapping) {
    this.table = table;
    this.mapping = mapping;
    this.layout = new Layout(table, mapping);
    layout.metrics.forEach(
        use ->
            numbers.put(use.column(), new NumberColumn(name(use.column()), isCount(use.name()))));
    int time = layout.column(Field.TIME);
    this.times = time == Table.ABSENT ? null : new TimeColumn(name(time), mapping.zone());
    int[] used = columns().filter(column -> !layout.meanings(column).isEmpty()).toArray();
    table.forEach(row -> observe(row, used));
    NumberColumn.settle(numbers.values(), mapping.decimal(), table);
    if (times != null) {
      times.settle(mapping.dateOrder(), table.file());
    }
  }

  /** A metric of the policy's own may have fractions, whatever its name. */
  private static boolean isCount(String metric) {
    return Metrics.BUILT_IN.find(metric) != null && !metric.equals(Metric.COST);
  }

  private IntStream columns() {
    return IntStream.range(0, table.columns().size());
  }

  private String name(int column) {
    return table.columns().get(column);
  }

  private void observe(Row row, int[] used) {
    if (isSum(row)) {
      sums++;
      return;
    }
    rows++;
    if (row.fault() == null) {
      teams.observe(row.line(), field(row, Field.TEAM));
      for (int column : used) {
        table.file().requireDecoded(row.line(), row.cell(column));
        if (!BLANKS.contains(row.cell(column))) {
          filled.add(column);
        }
      }
      numbers.forEach((column, number) -> number.observe(row.line(), row.cell(column)));
      if (times != null) {
        times.observe(row.line(), row.cell(layout.column(Field.TIME)));
      }
    }
  }

  /** A spreadsheet's line of totals, which has its label in front and no time. */
  private boolean isSum(Row row) {
    int time = layout.column(Field.TIME);
    return SUM_LABEL.matcher(row.cell(0)).matches() && (time <= 0 || row.cell(time).isEmpty());
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public boolean hasIds() {
    return layout.fields.containsKey(Field.ID);
  }

  @Override
  public List<String> explanation() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Read as "
            + table.format()
            + " ("
            + table.file().encoding()
            + ")"
            + (layout.cursor ? ": a Cursor usage export." : "."));
    columns()
        .forEach(
            column -> {
              List<String> meanings = layout.meanings(column);
              NumberColumn number = numbers.get(column);
              lines.add(
                  "  "
                      + Refusal.quote(name(column))
                      + ": "
                      + (meanings.isEmpty() ? "not read" : String.join(", ", meanings))
                      + (column == layout.column(Field.TIME)
                          ? " (" + mapping.zone() + " unless it names a zone)"
                          : "")
                      + (number != null && number.decimal() == NumberColumn.Decimal.COMMA
                          ? " (decimal comma)"
                          : ""));
            });
    layout.constants.forEach(
        (field, value) -> lines.add("  every row: " + field.label() + " " + Refusal.quote(value)));
    if (mapping.counted() != null) {
      lines.add("  every row: 1 of metric " + mapping.counted());
    }
    if (!hasIds()) {
      lines.add("  every row: an id made from its values");
    }
    return lines;
  }

  @Override
  public List<String> notes() {
    List<String> notes = new ArrayList<>(teams.notes());
    if (layout.cursor) {
      notes.add(
          "A Cursor export: its Cost is kept as metadata and not counted, because later exports restate it.");
    } else if (!mapping.namesMetrics()) {
      columns()
          .filter(column -> layout.meanings(column).isEmpty())
          .limit(20)
          .forEach(
              column ->
                  notes.add(
                      "Column "
                          + Refusal.quote(name(column))
                          + " is not read; see --map and --dimension."));
    }
    numbers.keySet().stream()
        .filter(column -> rows > 0 && !filled.contains(column))
        .forEach(
            column ->
                notes.add("Column " + Refusal.quote(name(column)) + " has no amount in any row."));
    if (times == null) {
      notes.add("No column gives the time, so rows are dated when they arrive; see --time.");
    }
    if (sums > 0) {
      notes.add("Left out " + sums + (sums == 1 ? " line" : " lines") + " of totals.");
    }
    return notes;
  }

  @Override
  public void read(Reader reader) {
    try (RowIds ids = new RowIds(hasIds() ? 0 : rows, table.file())) {
      table.forEach(
          row -> {
            if (isSum(row)) {
              return;
            }
            SentEvent event;
            try {
              event = event(row);
            } catch (Refusal refusal) {
              reader.rejected(row.line(), refusal);
              return;
            }
            reader.event(row.line(), hasIds() ? event : ids.identify(event));
          });
    }
  }

  private SentEvent event(Row row) {
    if (row.fault() != null) {
      throw Refusal.invalid("invalid_row", row.fault());
    }
    String id = field(row, Field.ID);
    if (SHORTENED_ID.matcher(id).matches()) {
      throw Refusal.invalid(
          "invalid_field",
          "id: "
              + Refusal.quote(id)
              + " is a long number that a spreadsheet has shortened; export the column as text");
    }
    Long time = times == null ? null : times.parse(field(row, Field.TIME));
    return new SentEvent(
        field(row, Field.TEAM),
        field(row, Field.SOURCE),
        id,
        field(row, Field.USER),
        time,
        quantities(row),
        null,
        texts(row, layout.dimensions),
        texts(row, layout.metadata));
  }

  private String field(Row row, Field field) {
    Integer column = layout.fields.get(field);
    return column == null ? layout.constants.getOrDefault(field, "") : row.cell(column);
  }

  private Map<String, String> quantities(Row row) {
    Map<String, Amount> amounts = new HashMap<>();
    if (mapping.counted() != null) {
      amounts.put(mapping.counted(), Amount.ONE);
    }
    for (Use use : layout.metrics) {
      String cell = row.cell(use.column());
      try {
        if (!BLANKS.contains(cell)) {
          // Spreadsheets compute in binary, which leaves noise past the places that an amount has.
          amounts.merge(
              use.name(),
              Amount.rounded(requireNonNull(numbers.get(use.column())).parse(cell)),
              Amount::plus);
        }
      } catch (ArithmeticException e) {
        throw Refusal.invalid(
            "invalid_quantity",
            "column "
                + Refusal.quote(name(use.column()))
                + ": "
                + Refusal.quote(cell)
                + " is too large");
      }
    }
    if (amounts.isEmpty()) {
      throw Refusal.invalid(
          "missing_field",
          "has no amount in "
              + numbers.keySet().stream()
                  .map(column -> Refusal.quote(name(column)))
                  .collect(Collectors.joining(" or ")));
    }
    Map<String, String> quantities = new HashMap<>();
    amounts.forEach((metric, amount) -> quantities.put(metric, amount.toString()));
    return quantities;
  }

  private static Map<String, String> texts(Row row, List<Use> uses) {
    Map<String, String> texts = new HashMap<>();
    for (Use use : uses) {
      String cell = row.cell(use.column());
      if (!cell.isEmpty()) {
        texts.put(use.name(), cell);
      }
    }
    return texts;
  }
}
