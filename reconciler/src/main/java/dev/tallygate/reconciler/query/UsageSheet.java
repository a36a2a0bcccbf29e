package dev.tallygate.reconciler.query;

import dev.tallygate.reconciler.export.Sheet;
import dev.tallygate.v1.QueryUsageRequest;
import dev.tallygate.v1.Report;
import dev.tallygate.v1.UsageRow;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** An answer about usage as columns: the start, each name grouped by, and the value. */
public final class UsageSheet {
  private UsageSheet() {}

  /** The columns depend on the request alone, so that all its pages have the same. */
  public static Sheet of(QueryUsageRequest request, List<UsageRow> rows) {
    List<String> names = UsageQuery.groupBy(request);
    List<Report.Column> columns = new ArrayList<>(List.of(Sheet.text("start")));
    names.forEach(name -> columns.add(Sheet.text(name)));
    columns.add(Sheet.number("value"));
    columns.add(Sheet.number("unit_hours"));
    boolean dates = !request.getWindow().equalsIgnoreCase("hour");
    return new Sheet(
        columns,
        rows.stream()
            .map(
                row -> {
                  String start = Instant.ofEpochSecond(row.getStart().getSeconds()).toString();
                  List<String> cells =
                      new ArrayList<>(List.of(dates ? start.replace("T00:00:00Z", "") : start));
                  names.forEach(name -> cells.add(row.getGroupOrDefault(name, "")));
                  cells.add(row.getValue());
                  cells.add(row.getUnitHours());
                  return cells;
                })
            .toList());
  }
}
