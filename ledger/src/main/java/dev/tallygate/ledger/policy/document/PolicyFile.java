package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.syntax.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Splits a policy file into items, and joins items into a policy file. */
public final class PolicyFile {
  private static final List<Section> NAMED =
      List.of(Section.METRICS, Section.PLANS, Section.MAINTENANCE);
  private static final List<String> KEYS =
      Stream.concat(
              SettingsSection.KEYS.stream(),
              Stream.of("metrics", "meters", "plans", "maintenance", "teams"))
          .toList();

  private PolicyFile() {}

  static Map<ItemKey, Node> split(Node document) {
    if (!document.isPresent()) {
      throw document.error("is empty; to have no limits at all, write {}");
    }
    document.only(KEYS);
    Map<ItemKey, Node> items = new LinkedHashMap<>();
    SettingsSection.KEYS.stream()
        .map(document::get)
        .filter(Node::isPresent)
        .forEach(node -> items.put(ItemKey.setting(node.key()), node));
    for (Section section : NAMED) {
      document
          .get(section.word())
          .entries()
          .forEach(node -> items.put(ItemKey.of(section, node.key()), listed(node)));
    }
    for (Node meter : document.get("meters").elements()) {
      if (items.put(ItemKey.of(Section.METERS, meter.get("slug").text()), meter) != null) {
        throw meter.get("slug").error("an earlier meter has this slug; give each its own");
      }
    }
    document.get("teams").entries().forEach(team -> splitTeam(team, items));
    return items;
  }

  static void splitTeam(Node team, Map<ItemKey, Node> items) {
    team.only(Teams.KEYS);
    items.put(ItemKey.team(team.key()), team.with("users", null));
    for (Node user : team.get("users").entries()) {
      items.put(ItemKey.user(team.key(), Names.subject(user, user.key())), listed(user));
    }
  }

  /** A name with nothing after it is listed all the same. */
  private static Node listed(Node node) {
    return node.isPresent() ? node : node.with("", null);
  }

  /** Whether a setting holds secrets, and so is for operators' eyes only. */
  public static boolean isSecret(ItemKey key) {
    return key.equals(ItemKey.setting("alerts"));
  }

  public static Node join(Items items, boolean withSecrets) {
    Map<String, Object> document = new LinkedHashMap<>();
    SettingsSection.KEYS.stream()
        .map(ItemKey::setting)
        .filter(key -> withSecrets || !isSecret(key))
        .forEach(key -> document.put(key.name(), items.node(key)));
    for (Section section :
        List.of(
            Section.METRICS, Section.METERS, Section.PLANS, Section.MAINTENANCE, Section.TEAMS)) {
      Map<String, Node> named = new LinkedHashMap<>();
      items
          .keys(section)
          .forEach(
              key ->
                  named.put(
                      key.name(),
                      section == Section.TEAMS ? team(items, key.name()) : items.node(key)));
      if (!named.isEmpty()) {
        document.put(section.word(), section == Section.METERS ? named.values() : named);
      }
    }
    return Node.of(document);
  }

  /** A team with its users. */
  static Node team(Items items, String name) {
    Map<String, Node> users = new LinkedHashMap<>();
    items.usersOf(name).forEach(key -> users.put(key.user(), items.node(key)));
    Node team = items.node(ItemKey.team(name));
    return users.isEmpty() ? team : team.with("users", users);
  }
}
