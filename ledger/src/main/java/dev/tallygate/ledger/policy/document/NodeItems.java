package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.access.Secrets;
import dev.tallygate.ledger.syntax.Node;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What nodes leave in the policy log as they start: their keys, and the file that each was given.
 */
public final class NodeItems {
  /** Addresses come and go with containers, so only the latest are kept. */
  private static final int MAX_NODES = 1_000;

  private static final String CREATED = "created_at";
  private static final ItemKey LAST_FILE = ItemKey.of(Section.FILES, "*");

  private NodeItems() {}

  /** Has every node accept this secret as that of the node at this address. */
  public static Edit key(Items items, String address, String secret, long now) {
    Caller node = new Caller("node", Set.of(Role.NODE), null, null, Priority.CRITICAL);
    return pruned(new Edit(), items, Section.NODES)
        .put(
            ItemKey.of(Section.NODES, address),
            new ApiKey(address, Secrets.hash(secret), node, now).write());
  }

  /**
   * Applies the file that a node was started with, unless this node or the last to apply a file had
   * the same one: a restart or a further node must not undo what was changed through the API since.
   */
  public static Edit startingWith(Items items, String address, Node document, long now) {
    String hash = Secrets.hash(document.toJson());
    ItemKey own = ItemKey.of(Section.FILES, address);
    Node mark = Node.EMPTY.with("hash", hash).with(CREATED, Instant.ofEpochMilli(now));
    if (items.node(own).get("hash").is(hash)) {
      return new Edit();
    }
    Edit edit =
        items.node(LAST_FILE).get("hash").is(hash)
            ? new Edit()
            : Edit.replacingFile(items, document);
    return pruned(edit, items, Section.FILES).put(own, mark).put(LAST_FILE, mark);
  }

  private static Edit pruned(Edit edit, Items items, Section section) {
    List<ItemKey> keys = items.keys(section).toList();
    if (keys.size() > MAX_NODES) {
      keys.stream()
          .map(key -> Map.entry(key, items.node(key).get(CREATED).instant()))
          .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
          .skip(MAX_NODES)
          .forEach(oldest -> edit.delete(oldest.getKey()));
    }
    return edit;
  }
}
