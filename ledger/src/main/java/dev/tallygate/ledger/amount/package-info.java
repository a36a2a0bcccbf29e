/** Exact decimal arithmetic for quantities, prices and multipliers. */
@NullMarked
package dev.tallygate.ledger.amount;

import org.jspecify.annotations.NullMarked;
