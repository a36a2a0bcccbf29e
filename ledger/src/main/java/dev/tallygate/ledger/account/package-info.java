/**
 * The state that the fold keeps and decisions read: counters by scope, reservations and receipts.
 */
@NullMarked
package dev.tallygate.ledger.account;

import org.jspecify.annotations.NullMarked;
