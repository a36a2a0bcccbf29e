/** The subcommands of {@code tallygate}. */
@NullMarked
package dev.tallygate.server.command;

import org.jspecify.annotations.NullMarked;
