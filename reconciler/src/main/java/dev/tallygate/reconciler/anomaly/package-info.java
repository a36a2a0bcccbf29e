/**
 * Statistical anomaly detection. {@link dev.tallygate.reconciler.anomaly.Detector} and its parts
 * are pure code over one series; the other classes feed it each team's hourly usage.
 */
@NullMarked
package dev.tallygate.reconciler.anomaly;

import org.jspecify.annotations.NullMarked;
