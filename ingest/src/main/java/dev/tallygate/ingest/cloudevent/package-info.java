/** Reads CloudEvents, and turns them into usage by the policy's meters. */
@NullMarked
package dev.tallygate.ingest.cloudevent;

import org.jspecify.annotations.NullMarked;
