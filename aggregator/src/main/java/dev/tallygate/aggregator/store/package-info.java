/** One partition's state: what is kept in its stores, and what waits to be written to them. */
@NullMarked
package dev.tallygate.aggregator.store;

import org.jspecify.annotations.NullMarked;
