/** Tallygate's Kafka topics: their names and settings, and the clients that reach them. */
@NullMarked
package dev.tallygate.topics;

import org.jspecify.annotations.NullMarked;
