/** Reads events from JSON: exactly, within bounds, and naming what is wrong. */
@NullMarked
package dev.tallygate.ingest.json;

import org.jspecify.annotations.NullMarked;
