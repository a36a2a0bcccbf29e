/** What admins and teams see of findings, alerts and suspensions, and appeals against decisions. */
@NullMarked
package dev.tallygate.reconciler.review;

import org.jspecify.annotations.NullMarked;
