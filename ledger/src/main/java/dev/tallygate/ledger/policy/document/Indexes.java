package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Signals;
import dev.tallygate.ledger.syntax.Node;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;
import org.pcollections.TreePMap;

/**
 * The items that resolve each by itself, whatever the rest of the policy says.
 *
 * @param callers by the hash of their secret
 */
record Indexes(
    PMap<ItemKey, Adjustment> adjustments,
    PMap<String, Signals.Service> services,
    PMap<Signals.Subject, Signals.Conduct> conduct,
    PMap<String, Caller> callers) {
  static final Indexes NONE =
      new Indexes(
          TreePMap.<ItemKey, Adjustment>empty(),
          HashTreePMap.empty(),
          HashTreePMap.empty(),
          HashTreePMap.empty());

  private static final int MAX_ADJUSTMENTS = 50_000;
  private static final int MAX_SERVICES = 10_000;
  private static final int MAX_SUBJECTS = 1_000_000;

  Indexes with(ItemKey key, Items before, Items after) {
    return switch (key.section()) {
      case ADJUSTMENTS, MAINTENANCE -> {
        Node node = after.node(key);
        yield new Indexes(
            node.isPresent()
                ? bounded(
                    adjustments.plus(key, AdjustmentItems.read(key.section(), node)),
                    MAX_ADJUSTMENTS,
                    node)
                : adjustments.minus(key),
            services,
            conduct,
            callers);
      }
      case SERVICES -> {
        Node node = after.node(key);
        String name = SignalItems.serviceName(key);
        yield new Indexes(
            adjustments,
            node.isPresent()
                ? bounded(services.plus(name, SignalItems.service(node)), MAX_SERVICES, node)
                : services.minus(name),
            conduct,
            callers);
      }
      case CONDUCT -> {
        Node node = after.node(key);
        Signals.Subject subject = SignalItems.subject(key);
        yield new Indexes(
            adjustments,
            services,
            node.isPresent()
                ? bounded(conduct.plus(subject, SignalItems.conduct(node)), MAX_SUBJECTS, node)
                : conduct.minus(subject),
            callers);
      }
      case KEYS, NODES ->
          new Indexes(
              adjustments, services, conduct, callersWith(before.node(key), after.node(key)));
      default -> this;
    };
  }

  private PMap<String, Caller> callersWith(Node before, Node after) {
    PMap<String, Caller> others =
        before.isPresent() ? callers.minus(ApiKey.read(before).hash()) : callers;
    if (!after.isPresent()) {
      return others;
    }
    ApiKey key = ApiKey.read(after);
    return bounded(others.plus(key.hash(), key.caller()), MAX_SUBJECTS, after);
  }

  private static <K, V> PMap<K, V> bounded(PMap<K, V> map, int most, Node added) {
    if (map.size() > most) {
      throw added.error(
          "there are already " + most + " of its kind, which is the most; delete some first");
    }
    return map;
  }
}
