/** Consume under load: a lean load generator, and the benchmarks that it drives. */
@NullMarked
package dev.tallygate.bench.decisions;

import org.jspecify.annotations.NullMarked;
