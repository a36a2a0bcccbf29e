package dev.tallygate.ledger.policy.document;

import org.jspecify.annotations.Nullable;

/**
 * What one change did to one item.
 *
 * @param before the item's JSON, or null if there was no such item
 * @param after null if the change deleted it
 */
public record Rewrite(ItemKey key, @Nullable String before, @Nullable String after) {}
