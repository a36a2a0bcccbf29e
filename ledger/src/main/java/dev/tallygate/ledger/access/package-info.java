/** Who is calling, and what they may do. */
@NullMarked
package dev.tallygate.ledger.access;

import org.jspecify.annotations.NullMarked;
