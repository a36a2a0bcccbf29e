package dev.tallygate.reconciler.query;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Query;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Which usage a question is about, and how it is grouped. A name is "team", "metric", "user",
 * "source", "service" or a dimension's.
 *
 * @param teams empty for all
 * @param where names with the values that they must have
 */
record Slicing(List<String> teams, List<Map.Entry<String, String>> where, List<String> groupBy) {
  static final String TEAM = "team";
  static final String METRIC = "metric";

  /** Marks a name as a dimension's, even if it is one of the others. */
  static final String DIMENSION = "dimensions.";

  private static final int MOST_NAMES = 16;

  Slicing {
    if (groupBy.size() > MOST_NAMES || where.size() > MOST_NAMES) {
      throw Refusal.invalid(
          "invalid_field",
          (where.size() > MOST_NAMES ? "where" : "groupBy")
              + ": has more than "
              + MOST_NAMES
              + " names");
    }
    teams.forEach(team -> Fields.optional(TEAM, team, Fields.MAX_NAME));
    groupBy.forEach(name -> Fields.optional("groupBy", name, Fields.MAX_NAME));
    where.forEach(
        wanted ->
            Fields.optional(
                "where", wanted.getKey() + wanted.getValue(), Fields.MAX_NAME + Fields.MAX_VALUE));
  }

  /** Names given one by one or with commas between them. */
  static List<String> names(List<String> given) {
    return given.stream()
        .flatMap(names -> Arrays.stream(names.split(",")))
        .map(String::strip)
        .filter(name -> !name.isEmpty())
        .distinct()
        .toList();
  }

  /** Whether it names more than teams and metrics. */
  boolean needsDetail() {
    return Stream.concat(groupBy.stream(), where.stream().map(Map.Entry::getKey))
        .anyMatch(name -> !name.equals(TEAM) && !name.equals(METRIC));
  }

  /** The row's value for each name to group by, as one array called {@code groups}. */
  Query groups() {
    Query groups = new Query().add("array[");
    for (int i = 0; i < groupBy.size(); i++) {
      groups.add(i == 0 ? "" : ",").add(valueOf(groupBy.get(i)));
    }
    return groups.add("]::text[] collate \"C\" as groups");
  }

  /** Conditions that each begin with {@code and}. */
  Query conditions() {
    Query conditions =
        teams.size() == 1
            ? new Query().add("and team_id = ?", teams.get(0))
            : new Query().and("team_id = any (?)", teams);
    where.forEach(
        wanted ->
            conditions.add("and").add(valueOf(wanted.getKey())).add("= ?", wanted.getValue()));
    return conditions;
  }

  Map<String, String> group(ResultSet row) throws SQLException {
    String[] values = (String[]) row.getArray("groups").getArray();
    Map<String, String> group = new LinkedHashMap<>();
    for (int i = 0; i < values.length; i++) {
      group.put(groupBy.get(i), values[i]);
    }
    return group;
  }

  private static Query valueOf(String name) {
    return switch (name) {
      case TEAM -> new Query().add("team_id");
      case METRIC -> new Query().add("metric");
      case Event.USER -> new Query().add("user_id");
      case "source", "service" -> new Query().add("coalesce(dimensions ->> ?, source)", name);
      default ->
          new Query()
              .add(
                  "coalesce(dimensions ->> ?, '')",
                  name.startsWith(DIMENSION) ? name.substring(DIMENSION.length()) : name);
    };
  }
}
