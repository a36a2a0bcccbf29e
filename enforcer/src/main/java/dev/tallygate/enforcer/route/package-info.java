/** Takes a call to the node that owns its team. */
@NullMarked
package dev.tallygate.enforcer.route;

import org.jspecify.annotations.NullMarked;
