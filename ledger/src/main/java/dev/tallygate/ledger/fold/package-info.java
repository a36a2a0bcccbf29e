/**
 * The operations that change the books, and the one function that applies them: live, in the fold,
 * and in a rebuild.
 */
@NullMarked
package dev.tallygate.ledger.fold;

import org.jspecify.annotations.NullMarked;
