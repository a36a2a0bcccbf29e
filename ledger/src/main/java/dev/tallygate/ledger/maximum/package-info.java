/**
 * A limit's effective maximum: stake, dynamic factors, adjustments, grants and the emergency cap.
 */
@NullMarked
package dev.tallygate.ledger.maximum;

import org.jspecify.annotations.NullMarked;
