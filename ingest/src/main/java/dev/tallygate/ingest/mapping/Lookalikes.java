package dev.tallygate.ingest.mapping;

import dev.tallygate.ingest.file.Cells;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds teams that a person would take for one. Names are exact on every route, so it only warns.
 */
final class Lookalikes {
  private static final int MAX_TEAMS = 20_000;
  private static final int MAX_NOTES = 10;

  private final Set<String> seen = new HashSet<>();
  private final Map<String, String> byKey = new HashMap<>();
  private final List<String> notes = new ArrayList<>();

  void observe(long line, String team) {
    if (team.isBlank()
        || team.length() > Fields.MAX_NAME
        || seen.size() == MAX_TEAMS
        || notes.size() == MAX_NOTES
        || !seen.add(team)) {
      return;
    }
    String other = byKey.putIfAbsent(Cells.key(team).replaceFirst("\\.$", ""), team);
    if (other != null) {
      notes.add(
          "line "
              + line
              + ": team "
              + Refusal.quote(team)
              + " looks like "
              + Refusal.quote(other)
              + " but is written differently, so it is another team.");
    }
  }

  List<String> notes() {
    return List.copyOf(notes);
  }
}
