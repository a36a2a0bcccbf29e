package dev.tallygate.reconciler.anomaly;

/**
 * What the detector makes of one point.
 *
 * @param expected the value that it predicted, or the observed one where it had no prediction
 * @param score from 0 to 1; above 0.5 the point is unusual
 * @param anomaly whether the point opens an episode of unusual points
 */
public record Verdict(double expected, double score, boolean anomaly) {}
