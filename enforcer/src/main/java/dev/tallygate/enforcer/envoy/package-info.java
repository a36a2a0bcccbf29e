/** Envoy's rate limit protocol, as a translation to and from quota calls. */
@NullMarked
package dev.tallygate.enforcer.envoy;

import org.jspecify.annotations.NullMarked;
