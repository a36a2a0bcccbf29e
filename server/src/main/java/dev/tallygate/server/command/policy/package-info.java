/** The {@code policy} and {@code keys} commands. */
@NullMarked
package dev.tallygate.server.command.policy;

import org.jspecify.annotations.NullMarked;
