package dev.tallygate.reconciler.abuse;

/**
 * A pattern's threshold being reached.
 *
 * @param metric the metric that it concerns, or empty
 * @param expected the threshold, or for a spike the culprit's own peak
 * @param severity how many times further or faster it went than the threshold needs
 * @param deed what the culprit did, with the numbers, to follow its name in a sentence
 */
record Breach(
    Culprit culprit,
    String metric,
    double expected,
    double observed,
    double severity,
    String deed) {}
