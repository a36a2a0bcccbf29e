/** The quota API: requests become rules to run, and their outcomes become responses. */
@NullMarked
package dev.tallygate.enforcer.quota;

import org.jspecify.annotations.NullMarked;
