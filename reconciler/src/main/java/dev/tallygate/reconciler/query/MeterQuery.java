package dev.tallygate.reconciler.query;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.policy.Meter;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Query;
import dev.tallygate.reconciler.export.Sheet;
import dev.tallygate.v1.Report;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A question in the form of OpenMeter's meter query, whose subjects are teams. */
public final class MeterQuery {
  private static final int MOST_ROWS = 100_000;
  private static final String SUBJECT = "subject";
  private static final List<String> WINDOWS = List.of("MINUTE", "HOUR", "DAY", "MONTH");
  private static final List<String> PARAMETERS =
      List.of(
          "from",
          "to",
          "windowSize",
          "windowTimeZone",
          SUBJECT,
          "groupBy",
          "filterGroupBy",
          "clientId");
  private static final Pattern FILTER = Pattern.compile("filterGroupBy\\[(.+)]");

  /** A pair in the text that the Python SDK sends for a map: {@code {'model': 'gpt-4o'}}. */
  private static final Pattern PAIR =
      Pattern.compile(
          "\\G[{,]\\s*(['\"])([^\\\\]*?)\\1\\s*:\\s*(['\"])([^\\\\]*?)\\3\\s*(?:}$|(?=,))");

  /** One window of one group. Its subject is null where subjects are taken together. */
  private record Row(
      Instant start,
      Instant end,
      @Nullable String subject,
      Map<String, String> group,
      String value) {}

  private final Meter meter;
  private final Span span;
  private final String window;
  private final String zone;
  private final List<String> dimensions;
  private final boolean bySubject;
  private final Slicing slicing;

  MeterQuery(Caller caller, String slug, Map<String, List<String>> parameters, Policy policy) {
    List<String> subjects = parameters.getOrDefault(SUBJECT, List.of());
    subjects.forEach(caller::requireTeam);
    meter =
        Optional.ofNullable(policy.meters().get(slug))
            .orElseThrow(
                () ->
                    Refusal.notFound(
                        "There is no meter "
                            + Refusal.quote(slug)
                            + nearest(slug, policy.meters().keySet())));
    span = Span.parse(first(parameters, "from"), first(parameters, "to"));
    window = first(parameters, "windowSize").toUpperCase(Locale.ROOT);
    if (!window.isEmpty() && !WINDOWS.contains(window)) {
      throw Refusal.invalid(
          "invalid_field",
          "windowSize: " + Refusal.quote(window) + " is not one of " + String.join(", ", WINDOWS));
    }
    zone = parameters.containsKey("windowTimeZone") ? first(parameters, "windowTimeZone") : "UTC";
    if (!ZoneId.getAvailableZoneIds().contains(zone) || zone.startsWith("SystemV")) {
      throw Refusal.invalid(
          "invalid_field",
          "windowTimeZone: " + Refusal.quote(zone) + " is not a zone such as Europe/Berlin");
    }
    Viewer viewer = Viewer.of(caller, "", "");
    List<String> groupBy = Slicing.names(parameters.getOrDefault("groupBy", List.of()));
    dimensions = groupBy.stream().filter(name -> !name.equals(SUBJECT)).toList();
    bySubject = !subjects.isEmpty() || groupBy.contains(SUBJECT);
    List<Map.Entry<String, String>> where = new ArrayList<>();
    filters(parameters)
        .forEach((name, value) -> where.add(Map.entry(declared("filterGroupBy", name), value)));
    if (!viewer.user().isEmpty()) {
      where.add(Map.entry(Event.USER, viewer.user()));
    }
    slicing =
        new Slicing(
            subjects.isEmpty() ? viewer.teams() : subjects,
            where,
            Stream.concat(
                    bySubject ? Stream.of(Slicing.TEAM) : Stream.empty(),
                    dimensions.stream().map(name -> declared("groupBy", name)))
                .toList());
  }

  private static String first(Map<String, List<String>> parameters, String name) {
    return parameters.getOrDefault(name, List.of("")).get(0);
  }

  private static String nearest(String name, Collection<String> known) {
    return Spelling.nearest(name, known)
        .map(other -> "; the nearest is " + Refusal.quote(other))
        .orElse("");
  }

  private String declared(String field, String name) {
    if (!meter.groupBy().containsKey(name)) {
      throw Refusal.invalid(
          "invalid_field",
          field
              + ": meter "
              + meter.slug()
              + " has no groupBy "
              + Refusal.quote(name)
              + nearest(name, meter.groupBy().keySet()));
    }
    return Slicing.DIMENSION + name;
  }

  /** An unknown parameter is refused: passing over a filter would give a wrong total. */
  private static Map<String, String> filters(Map<String, List<String>> parameters) {
    Map<String, String> filters = new LinkedHashMap<>();
    for (String name : parameters.keySet()) {
      Matcher filter = FILTER.matcher(name);
      if (filter.matches()) {
        filters.put(filter.group(1), first(parameters, name));
      } else if (!PARAMETERS.contains(name)) {
        throw Refusal.invalid(
            "invalid_field",
            Refusal.quote(name)
                + ": is not supported; the parameters are "
                + String.join(", ", PARAMETERS));
      }
    }
    String map = first(parameters, "filterGroupBy");
    int read = 0;
    for (Matcher pair = PAIR.matcher(map); pair.find(); read = pair.end()) {
      filters.put(pair.group(2), pair.group(4));
    }
    if (read < map.length() && !map.equals("{}")) {
      throw Refusal.invalid(
          "invalid_field",
          "filterGroupBy: "
              + Refusal.quote(map)
              + " cannot be read; write filterGroupBy[NAME]=VALUE");
    }
    return filters;
  }

  /** The rows of a query, in both of its forms. */
  public final class Answer {
    private final List<Row> rows;

    private Answer(List<Row> rows) {
      this.rows = rows;
    }

    /** Values are JSON numbers with all their digits. */
    public JsonNode json() {
      ObjectNode json = JsonNodeFactory.instance.objectNode();
      Optional.ofNullable(span.from()).ifPresent(from -> json.put("from", from.toString()));
      Optional.ofNullable(span.to()).ifPresent(to -> json.put("to", to.toString()));
      if (!window.isEmpty()) {
        json.put("windowSize", window);
      }
      ArrayNode data = json.putArray("data");
      for (Row row : rows) {
        ObjectNode group =
            data.addObject()
                .putRawValue("value", new RawValue(row.value()))
                .put("windowStart", row.start().toString())
                .put("windowEnd", row.end().toString())
                .put(SUBJECT, row.subject())
                .putObject("groupBy");
        row.group().forEach(group::put);
      }
      return json;
    }

    public Sheet sheet() {
      List<Report.Column> columns =
          new ArrayList<>(
              Stream.concat(Stream.of("window_start", "window_end", SUBJECT), dimensions.stream())
                  .map(Sheet::text)
                  .toList());
      columns.add(Sheet.number("value"));
      return new Sheet(
          columns,
          rows.stream()
              .map(
                  row ->
                      Stream.of(
                              List.of(
                                  row.start().toString(),
                                  row.end().toString(),
                                  requireNonNullElse(row.subject(), "")),
                              row.group().values(),
                              List.of(row.value()))
                          .flatMap(Collection::stream)
                          .toList())
              .toList());
    }
  }

  Answer answer(Connection connection) throws SQLException {
    Query query = new Query();
    if (window.isEmpty()) {
      query.add(
          """
          select coalesce(?::timestamptz, date_trunc('minute', min(time))) as start,
            coalesce(?::timestamptz, date_trunc('minute', max(time)) + interval '1 minute') as finish,
          """,
          span.from(),
          span.to());
    } else {
      // Days and months follow the zone's calendar, and so can be an hour short or long.
      query
          .add("select date_trunc(?, time, ?) as start,", window, zone)
          .add(
              List.of("DAY", "MONTH").contains(window)
                  ? new Query()
                      .add(
                          "(date_trunc(?, min(time) at time zone ?) + ?::interval) at time zone ? as finish,",
                          window,
                          zone,
                          "1 " + window,
                          zone)
                  : new Query()
                      .add(
                          "date_trunc(?, min(time), ?) + ?::interval as finish,",
                          window,
                          zone,
                          "1 " + window));
    }
    List<Row> rows =
        query
            .add(slicing.groups())
            .add(", " + Readings.aggregate(meter) + " as value")
            .add(Readings.from(meter, span, slicing))
            .add(
                "group by "
                    + (window.isEmpty() ? "" : "start, ")
                    + "groups order by start, groups limit "
                    + (MOST_ROWS + 1))
            .rows(connection, this::row);
    if (rows.size() > MOST_ROWS) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_many_rows",
          "The answer has more than "
              + MOST_ROWS
              + " rows. Narrow from and to, or widen windowSize.");
    }
    return new Answer(rows);
  }

  private Row row(ResultSet row) throws SQLException {
    Map<String, String> values = slicing.group(row);
    Map<String, String> group = new LinkedHashMap<>();
    dimensions.forEach(name -> group.put(name, values.getOrDefault(Slicing.DIMENSION + name, "")));
    return new Row(
        Columns.instant(row, "start"),
        Columns.instant(row, "finish"),
        bySubject ? values.get(Slicing.TEAM) : null,
        group,
        Columns.decimal(row, "value"));
  }
}
