/** Amounts held for work whose cost is not known until it ends. */
@NullMarked
package dev.tallygate.ledger.reservation;

import org.jspecify.annotations.NullMarked;
