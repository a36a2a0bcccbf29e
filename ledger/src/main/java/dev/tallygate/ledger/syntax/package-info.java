/** YAML and JSON read as a tree that knows its lines, and written back. Scalars stay exact text. */
@NullMarked
package dev.tallygate.ledger.syntax;

import org.jspecify.annotations.NullMarked;
