/**
 * The policy in force, resolved and immutable: metrics, limits, plans, teams, adjustments and
 * settings.
 */
@NullMarked
package dev.tallygate.ledger.policy;

import org.jspecify.annotations.NullMarked;
