/** The nightly run: recounts the ledger, finds drift and repairs it. */
@NullMarked
package dev.tallygate.reconciler.nightly;

import org.jspecify.annotations.NullMarked;
