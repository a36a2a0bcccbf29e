/** Serves every registered call as gRPC and as HTTP, on one port and behind one access check. */
@NullMarked
package dev.tallygate.server.gateway;

import org.jspecify.annotations.NullMarked;
