/**
 * The bytes of the decision log and of the state stores. Each value begins with its format's
 * version.
 */
@NullMarked
package dev.tallygate.aggregator.format;

import org.jspecify.annotations.NullMarked;
