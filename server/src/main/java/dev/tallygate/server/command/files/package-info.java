/** The commands that read a file of usage, to import it or to compare the ledger with it. */
@NullMarked
package dev.tallygate.server.command.files;

import org.jspecify.annotations.NullMarked;
