/**
 * Answers to calls. Each rule reads the books and returns the operations to log with the reply;
 * none changes anything itself.
 */
@NullMarked
package dev.tallygate.ledger.decision;

import org.jspecify.annotations.NullMarked;
