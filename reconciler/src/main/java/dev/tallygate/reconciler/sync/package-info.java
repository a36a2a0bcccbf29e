/** Keeps the tables in step with the ledger, the audit trail and the policy's history. */
@NullMarked
package dev.tallygate.reconciler.sync;

import org.jspecify.annotations.NullMarked;
