/**
 * Rules for changing the policy: what a change comes to, who may make it, and overrides with
 * approval.
 */
@NullMarked
package dev.tallygate.ledger.policy.governance;

import org.jspecify.annotations.NullMarked;
