package dev.tallygate.ledger.policy;

import dev.tallygate.ledger.amount.Amount;
import java.util.List;

/**
 * The figures of one {@link AbusePattern}, which says what each of them means to it.
 *
 * @param threshold how much of the behaviour within the window makes a finding
 * @param window in milliseconds
 * @param minimum the size below which the behaviour is ignored
 * @param metrics those that a call must use to count; empty for any call
 * @param by {@code user} and dimensions, of which the first that a call has names its culprit
 * @param score of a finding that only just reaches the threshold, from 0 to 1
 */
public record AbuseRule(
    boolean enabled,
    Amount threshold,
    long window,
    Amount minimum,
    List<String> metrics,
    List<String> by,
    Amount score) {}
