package dev.tallygate.topics.policy;

import dev.tallygate.ledger.policy.document.Item;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.Rewrite;
import java.util.List;
import java.util.Optional;

/**
 * One record of the policy topic. A change is one transaction: its {@link Opening} and {@link Undo}
 * records if it is versioned, one {@link Stored} record for each item, and the {@link Head}.
 */
sealed interface Entry {
  /** An item's new content; empty if it is deleted. */
  record Stored(ItemKey key, Optional<Item> item) implements Entry {}

  /** Begins a version that has so many {@link Undo} records. */
  record Opening(Revision revision, int parts) implements Entry {}

  /** Some of what a version changed. */
  record Undo(long version, int part, List<Rewrite> rewrites) implements Entry {}

  /** Drops the opening (part -1) or a part of a version that has left the history. */
  record Forgotten(long version, int part) implements Entry {}

  /** Ends a change. */
  record Head(long version) implements Entry {}
}
