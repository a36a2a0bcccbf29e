package dev.tallygate.server.gateway;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;

/** Whether a node can answer calls, and if not, what it waits for. */
public final class Readiness {
  private record Condition(String awaited, BooleanSupplier met) {}

  private final List<Condition> conditions = new CopyOnWriteArrayList<>();

  /** Adds a condition, which must be quick to check: it runs on an event loop. */
  public void require(String awaited, BooleanSupplier met) {
    conditions.add(new Condition(awaited, met));
  }

  /** Empty when the node is ready. */
  public List<String> awaited() {
    return conditions.stream()
        .filter(condition -> !condition.met().getAsBoolean())
        .map(Condition::awaited)
        .toList();
  }
}
