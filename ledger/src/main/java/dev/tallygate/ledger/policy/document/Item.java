package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.syntax.Node;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One separately stored part of the policy.
 *
 * @param stamps when each of its timed parts last changed: a limit's max and window, and a grant
 */
public record Item(String json, Map<String, Long> stamps) {
  /** Twice this, before and after, must fit in one record of the history. */
  private static final int MAX_CHARACTERS = 4 * 1024 * 1024;

  /** Stamps with {@code now} the parts that differ from those of the item that it replaces. */
  static Item of(Section section, Node node, @Nullable Item replaced, long now) {
    String json = node.toJson();
    if (json.length() > MAX_CHARACTERS) {
      throw node.error(
          "has " + json.length() + " characters; the most for one item is " + MAX_CHARACTERS);
    }
    if (section != Section.PLANS && section != Section.TEAMS && section != Section.USERS) {
      return new Item(json, Map.of());
    }
    Map<String, String> before =
        replaced == null ? Map.of() : timedParts(Node.stored(replaced.json));
    Map<String, Long> stamps = new HashMap<>();
    timedParts(node)
        .forEach(
            (part, value) ->
                stamps.put(
                    part,
                    replaced != null && value.equals(before.get(part))
                        ? replaced.stamp(part)
                        : now));
    return new Item(json, Map.copyOf(stamps));
  }

  /** By meaning, so that respelling 24h as 1d or 1000 as 1e3 starts no fresh window. */
  private static Map<String, String> timedParts(Node node) {
    Map<String, String> parts = new HashMap<>();
    for (Node limit : node.get("limits").entries()) {
      if (limit.get("max").isPresent()) {
        parts.put("max:" + limit.key(), String.valueOf(LimitRules.max(limit.get("max"))));
      }
      if (limit.get("window").isPresent()) {
        parts.put("window:" + limit.key(), Windows.text(Windows.read(limit.get("window"))));
      }
    }
    node.get("grants").entries().forEach(grant -> parts.put("grant:" + grant.key(), ""));
    return parts;
  }

  long stamp(String part) {
    return stamps.getOrDefault(part, 0L);
  }
}
