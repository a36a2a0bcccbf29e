package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.syntax.Node;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Items to write and to delete, all together or not at all. */
public final class Edit {
  private final Map<ItemKey, Node> nodes = new LinkedHashMap<>();

  /** Makes the items of the policy file those of this document, and leaves the others alone. */
  public static Edit replacingFile(Items current, Node document) {
    Edit edit = new Edit();
    edit.nodes.putAll(PolicyFile.split(document));
    Arrays.stream(Section.values())
        .filter(Section::inFile)
        .flatMap(current::keys)
        .forEach(key -> edit.nodes.putIfAbsent(key, Node.ABSENT));
    return edit;
  }

  /** Undoes these rewrites, earliest first, as far as their items {@link Section#rollsBack}. */
  public static Edit undoing(Collection<Rewrite> rewrites) {
    Edit edit = new Edit();
    for (Rewrite rewrite : rewrites) {
      if (rewrite.key().section().rollsBack() && !edit.nodes.containsKey(rewrite.key())) {
        edit.put(
            rewrite.key(), rewrite.before() == null ? Node.ABSENT : Node.stored(rewrite.before()));
      }
    }
    return edit;
  }

  /** An empty node deletes the item. */
  public Edit put(ItemKey key, Node node) {
    nodes.put(key, node.under(key.path()));
    return this;
  }

  public Edit delete(ItemKey key) {
    return put(key, Node.ABSENT);
  }

  Map<ItemKey, Node> nodes() {
    return Collections.unmodifiableMap(nodes);
  }
}
