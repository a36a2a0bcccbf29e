/** Reads events from Avro, under whichever version of the schema they were written. */
@NullMarked
package dev.tallygate.ingest.avro;

import org.jspecify.annotations.NullMarked;
