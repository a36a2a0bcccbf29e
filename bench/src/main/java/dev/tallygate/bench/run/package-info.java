/** What all benchmarks share: settings, workloads, processes and the report. */
@NullMarked
package dev.tallygate.bench.run;

import org.jspecify.annotations.NullMarked;
