/**
 * Abuse patterns and the responses to them. The patterns are pure code over calls, with the time
 * passed in; a response is an ordinary adjustment in the policy.
 */
@NullMarked
package dev.tallygate.reconciler.abuse;

import org.jspecify.annotations.NullMarked;
