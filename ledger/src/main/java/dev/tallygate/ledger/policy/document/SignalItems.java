package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.policy.Signals;
import dev.tallygate.ledger.syntax.Node;

/** Reports for the dynamic factors, as items. */
public final class SignalItems {
  /** Stands for every service that has no report of its own. */
  public static final String ANY_SERVICE = "*";

  private SignalItems() {}

  static String serviceName(ItemKey key) {
    return key.name().equals(ANY_SERVICE) ? "" : key.name();
  }

  static Signals.Subject subject(ItemKey key) {
    return new Signals.Subject(key.name(), key.user().isEmpty() ? null : key.user());
  }

  static Signals.Service service(Node node) {
    Names.subject(node, node.key());
    node.only("utilisation", "health", "reported_at");
    return new Signals.Service(
        node.get("utilisation").orNull(SettingsSection::factor),
        node.get("health").orNull(SignalItems::health),
        node.get("reported_at").instant());
  }

  private static Signals.Health health(Node node) {
    Node target =
        node.only("uptime", "error_rate", "latency", "target_latency").get("target_latency");
    if (target.amount().isZero()) {
      throw target.error("must be above 0");
    }
    return new Signals.Health(
        node.get("uptime").share(),
        node.get("error_rate").share(),
        node.get("latency").amount(),
        target.amount());
  }

  static Signals.Conduct conduct(Node node) {
    Names.subject(node, node.key());
    node.only("compliance", "behaviour", "reported_at");
    return new Signals.Conduct(
        node.get("compliance").orNull(Node::share),
        node.get("behaviour").orNull(SettingsSection::factor),
        node.get("reported_at").instant());
  }
}
