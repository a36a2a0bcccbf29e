/** The ledger into Postgres, against a bare COPY. */
@NullMarked
package dev.tallygate.bench.sync;

import org.jspecify.annotations.NullMarked;
