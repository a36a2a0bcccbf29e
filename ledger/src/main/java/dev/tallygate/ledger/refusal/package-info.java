/** The one way in which any part of Tallygate turns a request down. */
@NullMarked
package dev.tallygate.ledger.refusal;

import org.jspecify.annotations.NullMarked;
