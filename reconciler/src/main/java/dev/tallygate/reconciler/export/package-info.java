/** Rows as people take them away: CSV that is safe in a spreadsheet, and tables for a terminal. */
@NullMarked
package dev.tallygate.reconciler.export;

import org.jspecify.annotations.NullMarked;
