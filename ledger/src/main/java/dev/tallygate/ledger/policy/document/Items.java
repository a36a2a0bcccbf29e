package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.syntax.Node;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/** All items of one version, in order. A change shares everything else with the version before. */
public final class Items {
  static final Items NONE = new Items(TreePMap.empty(), Map.of());

  private final PSortedMap<ItemKey, Item> items;

  /** While an edit is checked: its nodes, whose errors know their lines. */
  private final Map<ItemKey, Node> written;

  private Items(PSortedMap<ItemKey, Item> items, Map<ItemKey, Node> written) {
    this.items = items;
    this.written = written;
  }

  Items with(Map<ItemKey, Optional<Item>> changes) {
    PSortedMap<ItemKey, Item> next = items;
    for (Map.Entry<ItemKey, Optional<Item>> change : changes.entrySet()) {
      next =
          change.getValue().isPresent()
              ? next.plus(change.getKey(), change.getValue().get())
              : next.minus(change.getKey());
    }
    return new Items(next, Map.of());
  }

  Items asWritten(Map<ItemKey, Node> nodes) {
    return new Items(items, nodes);
  }

  public @Nullable Item find(ItemKey key) {
    return items.get(key);
  }

  public boolean has(ItemKey key) {
    return items.containsKey(key);
  }

  /** The item's content, which is empty if there is no such item. */
  public Node node(ItemKey key) {
    Node node = written.get(key);
    if (node != null) {
      return node;
    }
    Item item = items.get(key);
    return (item == null ? Node.ABSENT : Node.stored(item.json())).under(key.path());
  }

  Node setting(String name) {
    return node(ItemKey.setting(name));
  }

  long stamp(ItemKey key, String part) {
    Item item = items.get(key);
    return item == null ? 0 : item.stamp(part);
  }

  public Stream<ItemKey> keys(Section section) {
    return after(ItemKey.of(section, ""));
  }

  List<Node> nodes(Section section) {
    return keys(section).map(this::node).toList();
  }

  public Stream<ItemKey> usersOf(String team) {
    return after(ItemKey.user(team, "")).takeWhile(key -> key.name().equals(team));
  }

  /** This key if it exists, and those of the same section that follow it. */
  public Stream<ItemKey> from(ItemKey start) {
    return Stream.concat(Stream.of(start).filter(this::has), after(start));
  }

  /** The keys of the same section that follow this one. */
  public Stream<ItemKey> after(ItemKey start) {
    return Stream.iterate(
            Optional.ofNullable(items.higherKey(start)),
            Optional::isPresent,
            key -> key.map(items::higherKey))
        .map(Optional::orElseThrow)
        .takeWhile(key -> key.section() == start.section());
  }
}
