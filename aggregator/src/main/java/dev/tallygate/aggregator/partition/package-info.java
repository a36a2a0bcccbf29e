/** The fold of one partition, free of Kafka so that it also runs over a log in memory. */
@NullMarked
package dev.tallygate.aggregator.partition;

import org.jspecify.annotations.NullMarked;
