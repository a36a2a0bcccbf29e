/**
 * Policy as people write it: a document of items that are stored and changed one at a time, and how
 * those resolve into the policy in force.
 */
@NullMarked
package dev.tallygate.ledger.policy.document;

import org.jspecify.annotations.NullMarked;
