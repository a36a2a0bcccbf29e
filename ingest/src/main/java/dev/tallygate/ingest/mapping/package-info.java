/** Turns a file into events: which column means what, and who a row is when it has no id. */
@NullMarked
package dev.tallygate.ingest.mapping;

import org.jspecify.annotations.NullMarked;
