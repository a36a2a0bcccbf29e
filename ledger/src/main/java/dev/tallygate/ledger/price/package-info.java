/** Dated prices, and the cost of usage under them. */
@NullMarked
package dev.tallygate.ledger.price;

import org.jspecify.annotations.NullMarked;
