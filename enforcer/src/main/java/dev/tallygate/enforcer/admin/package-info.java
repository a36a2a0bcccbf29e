/** The admin API: reading and changing the policy, its history, overrides and keys. */
@NullMarked
package dev.tallygate.enforcer.admin;

import org.jspecify.annotations.NullMarked;
