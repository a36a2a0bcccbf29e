package dev.tallygate.client;

/** What a call is told when no node answers before its deadline. */
public enum FailureMode {
  /** Allow it, and record its usage once a node answers again. Limits can be overshot. */
  OPEN,
  /** Deny it. Nothing is admitted past a limit, and an outage of Tallygate stops the caller. */
  CLOSED
}
