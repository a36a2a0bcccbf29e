/** Usage events, and the one set of rules that checks, derives and prices them on every route. */
@NullMarked
package dev.tallygate.ledger.event;

import org.jspecify.annotations.NullMarked;
