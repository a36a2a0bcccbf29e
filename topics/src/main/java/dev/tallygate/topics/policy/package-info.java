/**
 * The policy as records on {@code usage.policy}: every node reads them all, and any node can add to
 * them.
 */
@NullMarked
package dev.tallygate.topics.policy;

import org.jspecify.annotations.NullMarked;
