/** Finds Avro schemas by id: in an outside registry, or in the built-in one that Kafka keeps. */
@NullMarked
package dev.tallygate.ingest.registry;

import org.jspecify.annotations.NullMarked;
