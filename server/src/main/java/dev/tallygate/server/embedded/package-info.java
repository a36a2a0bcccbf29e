/** The Kafka broker and the Postgres server that a node runs for itself when given none. */
@NullMarked
package dev.tallygate.server.embedded;

import org.jspecify.annotations.NullMarked;
