/** Events from Kafka into counters, and the Streams DSL baseline. */
@NullMarked
package dev.tallygate.bench.pipeline;

import org.jspecify.annotations.NullMarked;
