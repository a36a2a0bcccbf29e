/** Follows Kafka topics as a member of a consumer group, for the parts that watch usage. */
@NullMarked
package dev.tallygate.reconciler.stream;

import org.jspecify.annotations.NullMarked;
