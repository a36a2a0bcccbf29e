/** Takes events from callers of the API, who get bad ones back with the reason. */
@NullMarked
package dev.tallygate.ingest.record;

import org.jspecify.annotations.NullMarked;
