/** The baseline for decisions: Tallygate's gRPC server in front of a Redis script. */
@NullMarked
package dev.tallygate.bench.redis;

import org.jspecify.annotations.NullMarked;
