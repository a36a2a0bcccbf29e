/** Estimates, and the calls that load and list prices. The pricing itself is in {@code ledger}. */
@NullMarked
package dev.tallygate.enforcer.price;

import org.jspecify.annotations.NullMarked;
