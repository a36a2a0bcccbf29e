/** Replays the ledger under a draft policy, with the rules that decide live calls. */
@NullMarked
package dev.tallygate.enforcer.whatif;

import org.jspecify.annotations.NullMarked;
