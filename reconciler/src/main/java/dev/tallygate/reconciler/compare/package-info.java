/** Compares the ledger with another party's record of the same usage, and corrects it to match. */
@NullMarked
package dev.tallygate.reconciler.compare;

import org.jspecify.annotations.NullMarked;
