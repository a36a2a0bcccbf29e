package dev.tallygate.ledger.policy;

import java.util.List;

/**
 * A named set of limits.
 *
 * @param upgradeUrl goes out with denials; may be empty
 * @param appealText goes out with denials; may be empty
 */
public record Plan(String name, List<Limit> limits, String upgradeUrl, String appealText) {}
