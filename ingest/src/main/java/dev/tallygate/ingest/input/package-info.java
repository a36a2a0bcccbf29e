/** Tells the encodings apart, so that Kafka, HTTP and replay read the same bytes the same way. */
@NullMarked
package dev.tallygate.ingest.input;

import org.jspecify.annotations.NullMarked;
