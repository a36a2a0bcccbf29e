package dev.tallygate.ledger.policy;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** All adjustments, indexed by team so that a decision reads only those that may concern it. */
public final class Adjustments {
  public static final Adjustments NONE = new Adjustments(List.of());

  private final List<Adjustment> all;
  private final List<Adjustment> everyTeam;
  private final Map<String, List<Adjustment>> byTeam = new HashMap<>();

  public Adjustments(Collection<Adjustment> adjustments) {
    all = List.copyOf(adjustments);
    everyTeam = all.stream().filter(adjustment -> adjustment.team() == null).toList();
    for (Adjustment adjustment : all) {
      if (adjustment.team() != null) {
        byTeam
            .computeIfAbsent(adjustment.team(), team -> new ArrayList<>(everyTeam))
            .add(adjustment);
      }
    }
    byTeam.replaceAll((team, list) -> List.copyOf(list));
  }

  public List<Adjustment> all() {
    return all;
  }

  /** The team's own adjustments and those for every team, whether active or not. */
  public List<Adjustment> of(String team) {
    return byTeam.getOrDefault(team, everyTeam);
  }
}
