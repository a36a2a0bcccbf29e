/** The {@code bench} command: its flags, its report, and the processes that it measures. */
@NullMarked
package dev.tallygate.bench;

import org.jspecify.annotations.NullMarked;
