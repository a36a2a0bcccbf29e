/** Takes events from Kafka: checks them and passes them on to the fold, keyed by team. */
@NullMarked
package dev.tallygate.ingest.intake;

import org.jspecify.annotations.NullMarked;
