package dev.tallygate.reconciler.nightly;

/**
 * Work that follows the check in every run, scheduled or asked for, on one node at a time. The
 * tables are then complete and repaired. It may run many times a day and may be killed, so
 * repeating it must be harmless.
 */
public interface NightlyStep {
  /** Does the work, given the time at which the run began. */
  void run(long now);
}
