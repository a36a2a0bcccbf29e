/** The spans of time over which limits count usage. */
@NullMarked
package dev.tallygate.ledger.window;

import org.jspecify.annotations.NullMarked;
