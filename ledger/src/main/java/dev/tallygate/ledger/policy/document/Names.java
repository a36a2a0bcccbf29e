package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.util.Map;

/** Checks on the names that a policy gives and refers to. */
final class Names {
  private Names() {}

  /** A team or a user, which may be called anything that an event can carry. */
  static String subject(Node place, String name) {
    return place.checked(() -> Fields.required(place.path(), name));
  }

  /** A name that the policy itself gives, and that goes out in headers and log lines. */
  static String given(Node place, String name) {
    if (!name.equals(name.strip()) || name.chars().anyMatch(Character::isISOControl)) {
      throw place.error(Refusal.quote(name) + " has a control character, or a space at one end");
    }
    return subject(place, name);
  }

  static String given(Node value) {
    return given(value, value.text());
  }

  static String metric(Node value, Metrics metrics) {
    String name = value.text();
    return metrics.find(name) != null
        ? name
        : value.checked(() -> metrics.require(value.path(), name)).name();
  }

  /** The user or dimension values that a call must have. */
  static Map<String, String> where(Node where) {
    atMost(where, Fields.MAX_ENTRIES).entries().forEach(entry -> given(entry, entry.key()));
    return where.texts();
  }

  static Node atMost(Node mapping, int most) {
    int count = mapping.entries().size();
    if (count > most) {
      throw mapping.error("has " + count + " entries; the most is " + most);
    }
    return mapping;
  }
}
