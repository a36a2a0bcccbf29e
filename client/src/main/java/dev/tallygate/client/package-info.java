/** The Java client: {@link dev.tallygate.client.Tallygate} and what its calls take and return. */
@NullMarked
package dev.tallygate.client;

import org.jspecify.annotations.NullMarked;
