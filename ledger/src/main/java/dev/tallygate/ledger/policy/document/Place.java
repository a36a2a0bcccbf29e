package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.syntax.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A part of the policy that can be read, set and deleted alone: an item, or something inside one.
 *
 * @param within the keys that lead to it from its item
 */
public record Place(ItemKey item, List<String> within) {
  public static Place of(ItemKey item, String... within) {
    return new Place(item, List.of(within));
  }

  private List<String> keys() {
    return Stream.concat(item.path().stream(), within.stream()).toList();
  }

  /** Such as {@code teams.acme.limits.rpm}. */
  public String path() {
    return Node.EMPTY.under(keys()).path();
  }

  /** The same value, named in errors as if it stood here. */
  public Node named(Node value) {
    return value.under(keys());
  }

  /** A team is read and written together with its users, though each is stored alone. */
  private boolean isTeam() {
    return item.section() == Section.TEAMS && within.isEmpty();
  }

  /** What stands here, which may be nothing. */
  public Node read(Items items) {
    Node node = isTeam() ? PolicyFile.team(items, item.name()) : items.node(item);
    for (String key : within) {
      node = node.get(key);
    }
    return node;
  }

  /** Puts the value here, or deletes what is here if the value is absent. */
  public Edit set(Items items, Node written) {
    Node value = named(written);
    Names.subject(value, item.name());
    Edit edit = new Edit();
    if (isTeam()) {
      items.usersOf(item.name()).forEach(edit::delete);
      if (!value.isPresent()) {
        return edit.delete(item);
      }
      Map<ItemKey, Node> parts = new LinkedHashMap<>();
      PolicyFile.splitTeam(value, parts);
      parts.forEach(edit::put);
      return edit;
    }
    if (item.section() == Section.USERS
        && value.isPresent()
        && !items.has(ItemKey.team(item.name()))) {
      edit.put(ItemKey.team(item.name()), Node.EMPTY);
    }
    if (item.section() == Section.METERS && value.isPresent() && !value.get("slug").isPresent()) {
      return edit.put(item, value.with("slug", item.name()));
    }
    return edit.put(item, replaced(items.node(item), within, value));
  }

  /** Sets the keys that the value has, and removes those that it gives as null. */
  public Edit update(Items items, Node value) {
    Node merged = read(items);
    for (Node entry : named(value).entries()) {
      merged = merged.with(entry.key(), entry);
    }
    return set(items, merged);
  }

  private static Node replaced(Node node, List<String> path, Node value) {
    if (path.isEmpty()) {
      return value;
    }
    Node child = replaced(node.get(path.get(0)), path.subList(1, path.size()), value);
    boolean emptied = path.size() > 1 && child.entries().isEmpty();
    return node.with(path.get(0), emptied ? null : child);
  }
}
