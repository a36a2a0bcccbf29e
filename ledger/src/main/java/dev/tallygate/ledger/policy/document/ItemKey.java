package dev.tallygate.ledger.policy.document;

import java.util.Comparator;
import java.util.List;

/**
 * Names one item.
 *
 * @param user empty unless the item is about one user of the team {@code name}
 */
public record ItemKey(Section section, String name, String user) implements Comparable<ItemKey> {
  private static final Comparator<ItemKey> ORDER =
      Comparator.comparing(ItemKey::section)
          .thenComparing(ItemKey::name)
          .thenComparing((ItemKey key) -> key.user);

  public static ItemKey of(Section section, String name) {
    return new ItemKey(section, name, "");
  }

  public static ItemKey setting(String name) {
    return of(Section.SETTINGS, name);
  }

  public static ItemKey team(String team) {
    return of(Section.TEAMS, team);
  }

  public static ItemKey user(String team, String user) {
    return new ItemKey(Section.USERS, team, user);
  }

  /** The keys that lead to it in a policy file. */
  public List<String> path() {
    if (section == Section.SETTINGS) {
      return List.of(name);
    }
    return user.isEmpty()
        ? List.of(section.word(), name)
        : List.of(section == Section.USERS ? "teams" : section.word(), name, "users", user);
  }

  @Override
  public int compareTo(ItemKey other) {
    return ORDER.compare(this, other);
  }
}
