/** Reads the {@code abuse} and {@code alerts} sections of a policy file. */
@NullMarked
package dev.tallygate.ledger.policy.watch;

import org.jspecify.annotations.NullMarked;
