/** Runs the fold on Kafka Streams. */
@NullMarked
package dev.tallygate.aggregator;

import org.jspecify.annotations.NullMarked;
