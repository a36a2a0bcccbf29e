/**
 * The daily, weekly and monthly reports. Each section is one query, whose columns are the
 * section's.
 */
@NullMarked
package dev.tallygate.reconciler.report;

import org.jspecify.annotations.NullMarked;
