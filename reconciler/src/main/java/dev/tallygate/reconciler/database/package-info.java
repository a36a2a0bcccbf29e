/** Connections to Postgres, its migrations and logins, and plain helpers for SQL and COPY. */
@NullMarked
package dev.tallygate.reconciler.database;

import org.jspecify.annotations.NullMarked;
