/** The JSON form of protobuf messages in the HTTP API. */
@NullMarked
package dev.tallygate.server.json;

import org.jspecify.annotations.NullMarked;
