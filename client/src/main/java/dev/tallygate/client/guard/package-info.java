/** Puts a quota in front of an application's own servlets or gRPC services. */
@NullMarked
package dev.tallygate.client.guard;

import org.jspecify.annotations.NullMarked;
