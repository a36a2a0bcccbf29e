/** Reads usage out of LLM providers' responses, and estimates it from text. */
@NullMarked
package dev.tallygate.ledger.provider;

import org.jspecify.annotations.NullMarked;
