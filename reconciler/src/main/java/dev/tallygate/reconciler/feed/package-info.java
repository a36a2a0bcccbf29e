/**
 * Reads Kafka topics. A {@link dev.tallygate.reconciler.feed.Feed} carries one into Postgres
 * exactly once, by saving its offsets with the rows that they produced. A {@link
 * dev.tallygate.reconciler.feed.Follower} reads as a member of a consumer group, at least once, and
 * needs no Postgres.
 */
@NullMarked
package dev.tallygate.reconciler.feed;

import org.jspecify.annotations.NullMarked;
