package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.syntax.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Limits by name, as the default plan, a plan, a team and a user lay their fields over each other.
 */
final class Layers {
  static final Layers NONE = new Layers(Map.of());

  /** Every decision looks at each limit of its team. */
  private static final int MAX_LIMITS = 256;

  private final Map<String, Resolved> byName;
  private final List<Limit> limits;

  /** One limit as one item writes it, over what the items below say. */
  record Fields(Node own, long maxChangedAt, long windowChangedAt, @Nullable Fields below) {
    String name() {
      return own.key();
    }

    Node get(String field) {
      Node value = own.get(field);
      if (value.isPresent() || below == null) {
        return value;
      }
      Node inherited = below.get(field);
      return inherited.isPresent() ? inherited : value;
    }
  }

  private record Resolved(Fields fields, Limit limit) {}

  private Layers(Map<String, Resolved> byName) {
    this.byName = byName;
    limits = byName.values().stream().map(Resolved::limit).toList();
  }

  List<Limit> limits() {
    return limits;
  }

  /** These limits with those of one more item on top. */
  Layers under(ItemKey key, Node item, Items items, Metrics metrics) {
    List<Node> written = Names.atMost(item.get("limits"), MAX_LIMITS).entries();
    if (written.isEmpty()) {
      return this;
    }
    boolean plan = key.section() == Section.PLANS;
    Map<String, Resolved> next = new LinkedHashMap<>(byName);
    for (Node own : written) {
      String name = Names.given(own.only(LimitRules.KEYS), own.key());
      boolean complete = own.get("metric").isPresent();
      // A plan that spells a limit out must not pick up, say, mode: soft from the default plan.
      Resolved lower = plan && complete ? null : byName.get(name);
      if (lower == null && !complete) {
        throw own.error(
            byName.isEmpty()
                ? "needs a metric, such as metric: requests"
                : "needs a metric, or the name of a limit to override; "
                    + Node.hint(name, byName.keySet()));
      }
      Fields below = lower == null ? null : lower.fields;
      Fields fields =
          new Fields(
              own,
              below == null || own.get("max").isPresent()
                  ? items.stamp(key, "max:" + name)
                  : below.maxChangedAt,
              below == null || own.get("window").isPresent()
                  ? items.stamp(key, "window:" + name)
                  : below.windowChangedAt,
              below);
      String usualPer = lower == null && key.section() == Section.USERS ? "user" : null;
      Limit limit =
          LimitRules.read(
              fields, Math.max(fields.maxChangedAt, fields.windowChangedAt), metrics, usualPer);
      if (plan || lower == null || own.get("enabled").or(true, Node::bool)) {
        next.put(name, new Resolved(fields, limit));
      }
    }
    return new Layers(next);
  }
}
