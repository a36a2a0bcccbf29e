/** Takes alerts from {@code usage.alerts} to the log and Postgres, and on to webhooks and mail. */
@NullMarked
package dev.tallygate.reconciler.alert;

import org.jspecify.annotations.NullMarked;
