/**
 * Carries a topic into Postgres exactly once, by saving its offsets with the rows that they
 * produced.
 */
@NullMarked
package dev.tallygate.reconciler.feed;

import org.jspecify.annotations.NullMarked;
