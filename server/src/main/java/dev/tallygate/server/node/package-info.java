/** Assembles a running node from its parts. */
@NullMarked
package dev.tallygate.server.node;

import org.jspecify.annotations.NullMarked;
