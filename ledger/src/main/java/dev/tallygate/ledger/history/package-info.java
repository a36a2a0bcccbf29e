/** What the fold publishes: ledger entries, totals, the audit trail, alerts and rejected input. */
@NullMarked
package dev.tallygate.ledger.history;

import org.jspecify.annotations.NullMarked;
