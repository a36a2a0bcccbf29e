/**
 * Answers calls for any team, from the partitions that this node owns or by asking their owners.
 */
@NullMarked
package dev.tallygate.enforcer;

import org.jspecify.annotations.NullMarked;
