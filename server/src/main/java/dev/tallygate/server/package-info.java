/** The entry point of the {@code tallygate} command. */
@NullMarked
package dev.tallygate.server;

import org.jspecify.annotations.NullMarked;
