/** What all commands share: output, exit codes, the environment and the way to a server. */
@NullMarked
package dev.tallygate.server.cli;

import org.jspecify.annotations.NullMarked;
