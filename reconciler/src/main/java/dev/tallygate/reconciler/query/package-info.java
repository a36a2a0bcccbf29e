/**
 * Answers questions about history from Postgres: usage, meters, recent activity and the overview.
 */
@NullMarked
package dev.tallygate.reconciler.query;

import org.jspecify.annotations.NullMarked;
