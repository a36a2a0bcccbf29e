/** Decides the calls of the partitions that this node folds, and answers once Kafka has them. */
@NullMarked
package dev.tallygate.enforcer.owner;

import org.jspecify.annotations.NullMarked;
